/** What the path of a page says about it. */
import { parseDate } from '../shared/reading/dates.js';
import { withoutExtension } from '../shared/text/paths.js';

const DATED_NAME = /^(\d{4}-\d\d?-\d\d?)(?:[-_ ]+(.*))?$/s;
const DATED_FOLDERS = /(?:^|\/)(\d{4}\/\d\d\/\d\d)(?:\/|$)/;
const FOLDER_PAGE = /^(?:_?index|readme)$/i;

/** The folders of a page and its own name. A folder's page has the name of its folder. */
function namesOf(path: string): string[] {
  const names = withoutExtension(path).split('/');
  return FOLDER_PAGE.test(names.at(-1) as string) ? names.slice(0, -1) : names;
}

/** The date in the page's name or in the nearest folder's. Throws if there is no such day. */
export function dateInPath(path: string): Date | undefined {
  const named = namesOf(path).findLast((name) => DATED_NAME.test(name));
  const typed = named === undefined ? DATED_FOLDERS.exec(path)?.[1] : DATED_NAME.exec(named)?.[1];
  return typed === undefined ? undefined : parseDate(typed);
}

/** `first` for `2020-01-02-first.md`. Nothing if the page's own name holds no date, or only a date. */
export const nameAfterDate = (path: string): string | undefined =>
  DATED_NAME.exec(namesOf(path).at(-1) ?? '')?.[2] || undefined;

/** `Getting started` for `getting-started.md`. The page at the root has no name. */
export function readableName(path: string): string | undefined {
  const name = nameAfterDate(path) ?? namesOf(path).at(-1);
  if (name === undefined || DATED_NAME.test(name)) return name;
  const words = name.normalize().replace(/[-_\s]+/g, ' ');
  return words.trim().replace(/^./u, (first) => first.toUpperCase()) || name;
}
