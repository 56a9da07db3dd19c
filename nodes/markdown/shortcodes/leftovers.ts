/** One warning for each kind of syntax that nothing rendered, however many pages have it. */
import type { Context, Data, Emitted, File } from 'brocsmith';
import { lineAt, withUnixLines } from '../../shared/text/lines.js';
import { textToSearchOnDisk } from '../../shared/text/to-search.js';
import type { Leftover } from './scanner.js';

export const LEFT = 'left ';

/** What a page whose Markdown is `text` emits for {@link warnOfLeftover}. */
export function emitsFor(left: ReadonlyMap<string, Leftover>, text: string, file: File): Data {
  const lines = left.size > 0 ? text.split('\n') : [];
  const entries = [...left].map(([kind, { offset, ...counted }]) => {
    const line = lineAt(text, offset);
    return [LEFT + kind, { ...counted, origin: file.origin, line, typed: lines[line - 1], below: lines.length - line }];
  });
  return Object.fromEntries(entries);
}

/** Front matter is gone from the text, so the line is counted from the end of the file. */
function lineOnDisk(ctx: Context, { origin, typed, below }: Data): number | undefined {
  const lines = withUnixLines(textToSearchOnDisk(ctx, origin)).split('\n');
  return lines[lines.length - below - 1] === typed ? lines.length - below : lines.indexOf(typed) + 1 || undefined;
}

export function warnOfLeftover(ctx: Context, key: string, items: readonly Emitted[]): void {
  const { from, value: first } = items[0] as Emitted;
  const count = items.reduce((sum, { value }) => sum + value.count, 0);
  const often = `${count === 1 ? 'once' : `${count} times`} in ${items.length} page${items.length === 1 ? '' : 's'}`;
  const place =
    first.origin === undefined
      ? { path: from, line: first.line }
      : { path: first.origin, line: lineOnDisk(ctx, first) };
  ctx.warn(`${key.slice(LEFT.length)}, ${often}. ${first.wayOut}`, place);
}
