/** What the browser is told. This file imports nothing, since code for the browser is checked against it too. */

/** A failure as plain data, for the terminal and the browser alike. */
export interface Problem {
  title: string;
  reason: string;
  /** The source file and its line. */
  place: string | undefined;
  createdAt: string | undefined;
  /** The source around the line. */
  excerpt: { number: number; text: string; marked: boolean }[];
}

/** The warnings about one page. */
export interface PageWarnings {
  first: { place: string; message: string }[];
  total: number;
}

/** What the server tells an open page, when it connects and after each build. */
export interface News {
  version: string;
  /** The page itself is out of date. */
  reload: boolean;
  /** The decoded URL paths of the files that changed since the page was last told. */
  changed: string[];
  problem: Problem | undefined;
  /** Differs after each save that fails to build, also with the same problem. */
  failures: number;
  warnings: PageWarnings;
}
