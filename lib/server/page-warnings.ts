import { showPlace, type Warning } from '../errors/build-error.js';
import type { Tree } from '../tree/tree.js';
import type { PageWarnings } from '../watch/news.js';
import { route, type Target } from './route.js';

/** A page is sent at most this many warnings, since finding the line of each means reading its file. */
const SHOWN = 50;

export const NO_WARNINGS: PageWarnings = { first: [], total: 0 };

/** The warnings of a build that name the page at `target`: by its source file, or by its path if a node made it. */
export function warningsAbout(target: Target, tree: Tree, warnings: readonly Warning[]): PageWarnings {
  const found = warnings.length > 0 ? route(tree, target) : undefined;
  if (!found || found.status === 302 || !found.entry) return NO_WARNINGS;
  const { origin, source, path } = found.entry;
  const names = origin === undefined ? [source, path] : [origin];
  const own = warnings.filter((warning) => warning.path !== undefined && names.includes(warning.path));
  const first = own
    .slice(0, SHOWN)
    .map((warning) => ({ place: showPlace(warning) as string, message: warning.message }));
  return { first, total: own.length };
}
