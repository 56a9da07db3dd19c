import type { Context, Emitted, File, FileChange } from 'brocsmith';

const SHOWN = 3;

/** The part of a result of `each` that counts its file towards the one warning of {@link warnOfCounted}. */
export const counted = (file: File): FileChange => ({ emit: { counted: file.origin ?? file.path } });

/** Warns once of the files that `items` counted. `message` is given words such as `2 pages (a.mdx, b.mdx)`. */
export function warnOfFiles(
  ctx: Context,
  items: readonly Emitted[],
  noun: string,
  message: (files: string) => string,
): void {
  const names = items.slice(0, SHOWN).map(({ value }) => value);
  const more = items.length > SHOWN ? ` and ${items.length - SHOWN} more` : '';
  const files = `${items.length} ${noun}${items.length === 1 ? '' : 's'} (${names.join(', ')}${more})`;
  ctx.warn(message(files), { path: names[0], line: 1 });
}

/** After an `each`, does that for all the files that it counted. */
export function warnOfCounted(ctx: Context, noun: string, message: (files: string) => string): Promise<void> {
  return ctx.gather((_key, items) => warnOfFiles(ctx, items, noun, message));
}
