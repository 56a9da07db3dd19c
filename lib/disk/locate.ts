import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Place } from '../errors/build-error.js';
import { decodeText } from '../tree/text.js';

/**
 * What is known of where a problem lies: its source file, and hints to its line. Lines are looked up when they are
 * reported, because an edit to front matter moves them without changing anything that a node has read.
 */
export interface Clue extends Omit<Place, 'input'> {
  /** The text of the reported line as the node saw it, and how many lines followed it. */
  seen?: [text: string, linesAfter: number];
}

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

/** Describes a line of `text` so that it can be found again in the source that `text` came from. */
export function describeLine(text: string, line: number): Clue['seen'] {
  const lines = linesOf(text);
  const at = Math.max(1, Math.min(line, lines.length));
  return [lines[at - 1] ?? '', lines.length - at];
}

/** Reads source files for `locate`, keeping the last, since warnings come file by file. */
export class SourceLines {
  #last: { path: string; lines: string[] | undefined } | undefined;

  constructor(private readonly cwd: string) {}

  of(path: string): string[] | undefined {
    if (this.#last?.path !== path) {
      try {
        this.#last = { path, lines: linesOf(decodeText(readFileSync(resolve(this.cwd, path)))) };
      } catch {
        this.#last = { path, lines: undefined };
      }
    }
    return this.#last.lines;
  }
}

/** The true line of a clue in its source file, if it can be told. */
export function locate(clue: Clue, sources: SourceLines): number | undefined {
  const { path, seen, key, near } = clue;
  if (path === undefined || (!seen && (clue.line !== undefined || (key ?? near) === undefined))) return clue.line;
  const lines = sources.of(path);
  if (!lines) return clue.line;
  let index = -1;
  if (seen) {
    const [text, linesAfter] = seen;
    index = lines.length - 1 - linesAfter;
    // A line in another encoding reads differently here than in the tree, where `source` has decoded it.
    if (lines[index] !== text && !lines[index]?.includes('\ufffd'))
      index = text.trim() === '' ? -1 : lines.indexOf(text);
  }
  if (index < 0 && key !== undefined) index = /\.\d+(\.|$)/.test(key) ? findInYaml(lines, key) : -1;
  if (index < 0 && key !== undefined) index = findKey(lines, key);
  if (index < 0 && near) index = lines.findIndex((line) => line.includes(near));
  return index < 0 ? undefined : index + 1;
}

/** Finds `name:` or `name =`, at the start of a line if possible; in `a.b`, the `b` that follows `a`. */
function findKey(lines: string[], key: string): number {
  let found = -1;
  for (const name of key.split('.')) {
    const sets = (line: string): boolean => {
      const bare = line.replace(/^["'[]/, '');
      return bare.startsWith(name) && /^["']?\s*[:=\]]/.test(bare.slice(name.length));
    };
    let next = found < 0 ? lines.findIndex(sets) : -1;
    if (next < 0) next = lines.findIndex((line, index) => index > found && sets(line.replace(/^[\s-]+/, '')));
    if (next >= 0) found = next;
  }
  return found;
}

/** Follows a key with list indices, such as `sections.2.title`, through YAML or JSON as far as it leads. */
function findInYaml(lines: string[], key: string): number {
  const { LineCounter, isNode, parseDocument } = createRequire(import.meta.url)('yaml') as typeof import('yaml');
  const first = lines.findIndex((line) => line.trim() !== '');
  const end = lines.findIndex((line, index) => index > first && /^(---|\.\.\.)\s*$/.test(line));
  const lineCounter = new LineCounter();
  const document = parseDocument(lines.slice(0, end < 0 ? undefined : end).join('\n'), {
    lineCounter,
    stringKeys: true,
  });
  for (const names = key.split('.'); names.length > 0; names.pop()) {
    const node = document.getIn(names, true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line - 1;
  }
  return -1;
}
