/**
 * Finds the line that is at fault in YAML or TOML which cannot be read. A parser tells where it could go no further, which
 * after an open quote or a wrong indent is another line. So the usual slips are undone one at a time, until the text reads.
 */

export interface Repair {
  /** From 1. */
  line: number;
  advice: string;
}

interface Attempt {
  index: number;
  mended: string;
  advice: string;
}

/** How many characters are read in all attempts together. */
const BUDGET = 1_000_000;
const CLOSERS: Record<string, string> = { '[': ']', '{': '}' };

/** What a line's value leaves open, innermost last. */
function openIn(line: string): string[] {
  const value = /^\s*(?:- +)*(?:[^\s"'[{#][^:=]*(?:: |=)\s*)?(["'[{].*)/.exec(line)?.[1] ?? '';
  const open: string[] = [];
  for (const [part] of value.matchAll(/(?<!\w)(?:"(?:\\.|[^"\\])*"|'(?:''|[^'])*'|["'].*)|[[\]{}]| #.*/g)) {
    const [first = ''] = part;
    if (first === ']' || first === '}') open.pop();
    else if (first in CLOSERS || (first !== ' ' && (part.length === 1 || !part.endsWith(first)))) open.push(first);
  }
  return open;
}

function* attempts(lines: readonly string[], failing: number, hasIndents: boolean): Generator<Attempt> {
  for (let index = Math.min(failing, lines.length - 1); index >= 0; index--) {
    const line = lines[index] as string;
    const open = openIn(line);
    const last = open.at(-1);
    if (last === undefined) continue;
    const closers = open.map((mark) => CLOSERS[mark] ?? mark).reverse();
    const advice =
      last in CLOSERS ? `the ${last} is not closed. Add ${CLOSERS[last]}` : `the quote ${last} is not closed`;
    yield { index, mended: line + closers.join(''), advice };
  }
  if (!hasIndents) return;
  const near = [0, 1, -1, 2, -2, -3, -4].map((step) => failing + step).filter((index) => lines[index]?.trim());
  for (const change of [-2, -1, -4, -3, 2, 1, 4]) {
    for (const index of near) {
      const line = lines[index] as string;
      const indent = line.search(/[^ ]/) + change;
      if (indent < 0 || !/^ *(- |[^\s:]+:( |$))/.test(line)) continue;
      const advice = `this line is indented too ${change < 0 ? 'far' : 'little'}. Start it with ${indent || 'no'} spaces`;
      yield { index, mended: ' '.repeat(indent) + line.trimStart(), advice };
    }
  }
}

/** `line` is where the parser stopped, from 1. */
export function repairOf(
  text: string,
  line: number,
  reads: (text: string) => boolean,
  hasIndents: boolean,
): Repair | undefined {
  const lines = text.split('\n');
  let budget = BUDGET;
  for (const { index, mended, advice } of attempts(lines, line - 1, hasIndents)) {
    budget -= text.length;
    if (budget < 0) break;
    if (reads(lines.with(index, mended).join('\n'))) return { line: index + 1, advice };
  }
  return undefined;
}
