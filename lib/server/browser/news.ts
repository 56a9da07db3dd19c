import type { Problem } from '../../watch/problem.js';

/** What the server tells an open page, when it connects and after each build. */
export interface News {
  version: string;
  /** The page itself is out of date. */
  reload: boolean;
  /** The decoded URL paths of the files that changed since the page was last told. */
  changed: string[];
  problem: Problem | undefined;
}
