import { BuildError, type Warning } from '../errors/build-error.js';
import { printWarnings } from '../terminal/print.js';

/** What `--strict` does with a build's warnings: it prints them, and fails. */
export function refuseWarnings(warnings: readonly Warning[], verbose: boolean): void {
  const { length } = warnings;
  if (length === 0) return;
  printWarnings(warnings, verbose);
  throw new BuildError(`The build has ${length === 1 ? 'a warning' : `${length} warnings`}, and --strict allows none.`);
}
