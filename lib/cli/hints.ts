import { BuildError } from '../errors/build-error.js';
import { modulesOf, withPathsToWatch } from '../modules/failed-load.js';

const IMPORTS = "source, merge and metal come from 'brocsmith'; markdown and the other nodes from 'brocsmith/nodes'.";

/** The messages that JavaScript gives for common mistakes in a Brocfile, each with the advice to add. */
const HINTS: readonly [RegExp, string][] = [
  [/module 'brocsmith(\/nodes)?' does not provide an export/, IMPORTS],
  [
    /\.pipe\(\.\.\.\)\.use is not a function|source\(\.\.\.\)\.use is not/,
    'Chain with .pipe(markdown, options). A Metalsmith plugin goes in .pipe(metalsmith, [plugin(options)]).',
  ],
  [
    /Cannot find module '[^']*[\\/]\.brocsmith[\\/]/,
    'A computed path does not start at your module by itself. Write import(new URL(path, import.meta.url).href).',
  ],
];

/** The error of a failed load, with a hint if its cause is a common one. */
export function withHint(error: unknown): unknown {
  if (!(error instanceof BuildError)) return error;
  const hint = HINTS.find(([pattern]) => pattern.test(error.reason))?.[1];
  if (hint === undefined) return error;
  return withPathsToWatch(
    new BuildError(`${error.reason}\n${hint}`, { ...error.place, cause: error.cause }),
    modulesOf(error),
  );
}
