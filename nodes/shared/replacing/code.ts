/** A rule for prose would break a stylesheet or a script, so those are left alone unless they are asked for by kind. */
import { matcher, type Pattern } from 'brocsmith';

const CODE = /\.(s?css|pcss|sass|less|styl|[cm]?[jt]s|[jt]sx|map)$/i;

/** Whether `path` is code that `selects` takes in only by the way, since it would take it with any other extension too. */
export function isUnnamedCode(path: string, selects: (path: string) => boolean): boolean {
  return CODE.test(path) && !(selects(path) && !selects(path.replace(CODE, '.other')));
}

/** The same as a test for paths, in which one glob of a list may name what another takes in by the way. */
export function unnamedCodeIn(pattern: Pattern): (path: string) => boolean {
  const globs = [pattern].flat().flatMap((glob) => (glob.startsWith('!') ? [] : matcher(glob)));
  return (path) => CODE.test(path) && globs.every((selects) => isUnnamedCode(path, selects));
}
