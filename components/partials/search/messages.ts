/** What the page and its worker say to each other. */

/** The value that a visitor has chosen for each filter. */
export type Chosen = Record<string, string>;

export interface Question {
  /** The absolute URL of the index. */
  index: string;
  /** Search only the pages in this language, and those that have none. */
  lang: string;
  query: string;
  limit: number;
  /** Left out where no filters are shown. */
  chosen: Chosen | undefined;
}

/** Text in pieces, of which every second is a match. */
export type Marked = string[];

/** A heading with the text under it. The top of a page has neither `id` nor `heading`. */
export interface Section {
  id: string | undefined;
  heading: Marked | undefined;
  snippet: Marked;
  /** The query as this section spells it, to be marked on the page. */
  term: string;
}

export interface Result {
  url: string;
  lang: string | undefined;
  title: Marked;
  /** One or more, the best first. */
  sections: Section[];
}

export interface Filter {
  name: string;
  values: [value: string, count: number][];
}

export interface Found {
  /** How many pages match; there may be fewer results. */
  total: number;
  results: Result[];
  /** What was searched for in place of the query, which found nothing. */
  instead: string[];
  /** What was searched for besides the query. */
  also: string[];
  filters: Filter[];
}

export type Answer = Found | { error: string };
