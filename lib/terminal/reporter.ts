import type { Warning } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import { relativeTo } from '../tree/path.js';
import { problemOf } from '../watch/problem.js';
import type { Ending } from '../watch/rebuilder.js';
import { showHeldBack } from './held-back.js';
import {
  paint,
  printable,
  printError,
  printHeldBack,
  printHints,
  printSlowest,
  printSummary,
  printTimings,
  printWarnings,
  showEnv,
  showTime,
} from './print.js';

/** A rebuild names this many of the files that it changed. */
const NAMED = 3;

/** What makes a warning the same as one before. Its line is left out, as that moves with edits and is slow to look up. */
const keyOf = ({ node, path, message }: Warning): string => `${node}\0${path}\0${message}`;

/** Prints a series of builds: what is new in each, and nothing for one that changed nothing. */
export class Reporter {
  #warned = new Set<string>();
  /** An engine gives each hint once, but every edit to the Brocfile makes a new engine. */
  readonly #hinted = new Set<string>();
  #failure: string | undefined;
  #heldBack = '';
  #hasBuilt = false;

  constructor(private readonly options: { cwd: string; env?: string; verbose: boolean }) {}

  warn(warning: Warning): void {
    printWarnings([warning], true);
  }

  /** Prints a failure, and the warnings that the build before did not have. */
  problems(ending: Ending): void {
    const { cwd, verbose } = this.options;
    if (ending.build) {
      const { warnings } = ending.build;
      printWarnings(
        warnings.filter((warning) => !this.#warned.has(keyOf(warning))),
        verbose,
      );
      this.#warned = new Set(warnings.map(keyOf));
      this.#failure = undefined;
      return;
    }
    const problem = problemOf(ending.error, cwd);
    const failure = JSON.stringify(problem);
    // A node that is polled fails in the same way every time. That is printed again only if the user asked for the build.
    if (failure === this.#failure && !ending.asked) return;
    this.#failure = failure;
    printError(ending.error, verbose);
    const width = String(problem.excerpt.at(-1)?.number).length;
    const lines = problem.excerpt.map(({ number, text, marked }) => {
      const line = `${String(number).padStart(width)} | ${printable(text)}`.trimEnd();
      return marked ? `  ${paint('red', '>')} ${line}` : paint('dim', `    ${line}`);
    });
    if (lines.length > 0) console.error(`\n${lines.join('\n')}\n`);
  }

  /** Prints the problems, and a line for the result. */
  all(ending: Ending): void {
    const hadFailed = this.#failure !== undefined;
    this.problems(ending);
    if (!ending.build) return;
    const { cwd, env, verbose } = this.options;
    const { build, changes, forced, outputPath, ms } = ending;
    const withoutTime = (hint: string): string => hint.replace(/[\d.]+ m?s\b/g, '');
    printHints(build.hints.filter((hint) => !this.#hinted.has(withoutTime(hint))));
    for (const hint of build.hints) this.#hinted.add(withoutTime(hint));
    const heldBack = showHeldBack(build, verbose);
    if (heldBack !== this.#heldBack) printHeldBack(heldBack);
    this.#heldBack = heldBack;
    const paths = [...changes.changed, ...changes.added, ...changes.removed];
    const isFirst = !this.#hasBuilt;
    this.#hasBuilt = true;
    if (!forced && !hadFailed && paths.length === 0 && !(ending.asked && build.nodes.some(({ ran }) => ran))) return;
    if (verbose) {
      printTimings(build);
      printSlowest(build, cwd);
    }
    if (outputPath !== undefined) {
      printSummary(build, relativeTo(cwd, outputPath), env, ms);
      return;
    }
    const count = changes.added.length;
    const what = isFirst
      ? `${count} ${count === 1 ? 'file' : 'files'}${showEnv(env)}`
      : printable(showList(paths, NAMED)) || 'no file changed';
    console.log(`${paint('green', isFirst ? 'built' : 'rebuilt', process.stdout)}  ${what} in ${showTime(ms)}`);
  }
}
