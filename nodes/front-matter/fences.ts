/** Front matter whose opening or closing line is mistyped. Left alone it would be printed, and a draft published. */
import { BuildError } from 'brocsmith';
import { lineAt } from '../shared/text/lines.js';

const MISTYPED = String.raw`[ \t]*[-+\u2013\u2014][-+\u2013\u2014 \t]{0,9}`;
const FIELD = String.raw`[a-z][\w-]*(?::[ \t\r\n]| ?= )`;
const USUAL_FIELD = '(?:title|layout|date|draft|description|tags):';
const OPENING = new RegExp(
  String.raw`^[\r\n]*(?:(${MISTYPED})(?:\r\n?|\n)(?=(?:#.*[\r\n]+){0,20}${FIELD})|(?=${USUAL_FIELD}))`,
);
/** Fields, with what is indented or listed below them, up to a line of dashes. */
const BLOCK = new RegExp(String.raw`(?:(?=${FIELD}|[ \t#]|- \S).*(?:\r\n?|\n)+){1,200}?${MISTYPED}$`, 'my');

const markFor = (typed: string): string => (typed.includes('+') ? '+++' : '---');

/** For a text that does not open with `---` or `+++`. */
export function refuseMistypedOpening(text: string): void {
  const found = OPENING.exec(text);
  if (!found) return;
  const [opening, typed] = found;
  // Four dashes are a horizontal rule, below which prose may have a colon.
  if (typed?.includes('----') && !new RegExp(`^${USUAL_FIELD}`).test(text.slice(opening.length))) return;
  BLOCK.lastIndex = opening.length;
  if (!BLOCK.test(text.slice(0, 20_000))) return;
  const reason = typed
    ? `Front matter opens with ${markFor(typed)} alone on its line, not "${typed}".`
    : 'Front matter needs a --- line above it too.';
  throw new BuildError(reason, { line: lineAt(text, text.search(/\S/)) });
}

/** The error for a mistyped closing line in front matter that could not be read. `block` starts on `firstLine`. */
export function mistypedClosingIn(block: string, firstLine: number, mark: string): BuildError | undefined {
  const found = /^ ?(?:[-+]{2,}|[\u2013\u2014][-\u2013\u2014]*)[ \t]*$/m.exec(block);
  if (!found) return undefined;
  return new BuildError(`Front matter closes with ${mark} alone on its line, not "${found[0]}".`, {
    line: firstLine + lineAt(block, found.index) - 1,
  });
}
