/**
 * What brocsmith prints on a terminal. The command line, `watch()`, `serve()` and the bridges all print through this folder, so a
 * problem looks the same from each, and text from users' files is made safe in one place. Results go to standard output, and
 * problems and progress to standard error. This file prints one build, and `reporter.ts` a series of them.
 */
import { styleText } from 'node:util';
import type { Build } from '../engine/engine.js';
import { BuildError, reasonOf, showPlace, type Warning } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import { type Item, Outline } from '../explain/outline.js';
import { slowestOf } from '../explain/slowest.js';
import { reportsFor } from '../explain/timings.js';
import { mapStack } from '../modules/call-site.js';

/** More warnings than this would scroll the result away. */
const WARNINGS_SHOWN = 20;

export function paint(
  style: Parameters<typeof styleText>[0],
  text: string,
  stream: NodeJS.WriteStream = process.stderr,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

/** Names and text from users' files could otherwise send commands to the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Columns from `firstNumeric` on are aligned to the right. */
export function table(rows: readonly (readonly string[])[], firstNumeric = Infinity): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column < firstNumeric ? cell.padEnd(widthOf(column)) : cell.padStart(widthOf(column));
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export function showTime(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

export const briefTime = (ms: number): string => (ms < 1 ? '<1 ms' : showTime(ms));

/** ` for production`, or nothing in a program, where a build has no environment. */
export const showEnv = (env: string | undefined): string => (env === undefined ? '' : ` for ${printable(env)}`);

export function printError(error: unknown, verbose: boolean): void {
  // An error from another copy of this package may be of an older version.
  if (error instanceof BuildError) printWarnings(error.warnings ?? [], verbose);
  console.error(
    `${paint('red', 'error')}  ${printable(error instanceof BuildError ? error.message : reasonOf(error))}`,
  );
  const cause = error instanceof BuildError ? (error.cause ?? error) : error;
  if (verbose && cause instanceof Error) console.error(`\n${printable(mapStack(cause.stack ?? ''))}`);
}

export function printWarnings(warnings: readonly Warning[], verbose: boolean): void {
  const shown = verbose ? warnings : warnings.slice(0, WARNINGS_SHOWN);
  for (const warning of shown) {
    const where = showPlace(warning);
    const text = `${warning.node}${where ? ` on ${where}` : ''}\n${warning.message}`.replaceAll('\n', '\n  ');
    console.error(`${paint('yellow', 'warning')}  ${printable(text)}`);
  }
  if (shown.length < warnings.length) {
    console.error(`${paint('yellow', 'warning')}  ${warnings.length - shown.length} more; --verbose shows them all.`);
  }
}

export function printHints(hints: readonly string[]): void {
  for (const hint of hints) console.error(`${paint('cyan', 'hint')}  ${printable(hint).replaceAll('\n', '\n  ')}`);
}

export function printHeldBack(text: string): void {
  if (text !== '') console.log(`${paint('cyan', 'held back', process.stdout)}  ${printable(text)}`);
}

/** The table of `--verbose`: the Brocfile's features, slowest first. Under each one that ran stand its parts. */
export function printTimings({ vertices, nodes }: Build): void {
  const reportOf = reportsFor(vertices, nodes);
  const rowsOf = (items: readonly Item[], indent: string): string[][] =>
    items
      .map((item) => ({ item, ...reportOf(item) }))
      .sort((a, b) => b.ms - a.ms)
      .flatMap(({ item, name, ran, ms, processed, reused }) => [
        [indent + name, ran ? 'ran' : 'cached', showTime(ms), String(processed), String(reused)],
        ...(ran ? rowsOf(item.parts, `${indent}  `) : []),
      ]);
  const rows = rowsOf(new Outline(vertices).topLevel, '');
  console.log(printable(table([['node', '', 'time', 'processed', 'reused'], ...rows], 2)));
}

export function printSlowest(build: Build, cwd: string): void {
  const { pages, templates } = slowestOf(build, cwd);
  const print = (head: string[], rows: string[][], firstNumeric: number): void => {
    if (rows.length > 0) console.log(`\n${printable(table([head, ...rows], firstNumeric))}`);
  };
  print(
    ['slowest pages', 'mostly in', 'time'],
    pages.map(({ path, mostly, ms }) => [path, mostly, briefTime(ms)]),
    2,
  );
  print(
    ['slowest templates', 'pages', 'per page'],
    templates.map(({ paths, pages, ms }) => [showList(paths, 1), String(pages), briefTime(ms)]),
    1,
  );
  if (pages.length > 0) console.log();
}

/** The closing line of a build into the folder `output`. */
export function printSummary({ synced }: Build, output: string, env: string | undefined, ms: number): void {
  if (!synced) return;
  const { added, changed, removed } = synced.changes;
  const counts = `${added.length + changed.length} written, ${synced.unchanged} unchanged, ${removed.length} removed`;
  console.log(`${paint('green', 'built', process.stdout)}  ${output}${showEnv(env)}: ${counts} in ${showTime(ms)}`);
}
