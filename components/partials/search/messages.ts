/** What the page and its worker say to each other. */

export interface Question {
  /** The absolute URL of the index. */
  index: string;
  /** Search only the pages in this language, and those that have none. */
  lang: string;
  query: string;
  limit: number;
}

/** Text in pieces, of which every second is a match. */
export type Marked = string[];

export interface Result {
  url: string;
  lang: string | undefined;
  title: Marked;
  /** The heading that the snippet is under. */
  section: string | undefined;
  snippet: Marked;
  /** The query, with typos replaced by the words that this page has. */
  term: string;
}

export interface Found {
  /** How many pages match; there may be fewer results. */
  total: number;
  results: Result[];
}

export type Answer = Found | { error: string };
