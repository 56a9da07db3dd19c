import type { Context, File, FileChange } from 'brocsmith';

const SHOWN = 3;

/** The part of a result of `each` that counts its file towards the one warning of {@link warnOfCounted}. */
export const counted = (file: File): FileChange => ({ emit: { counted: file.origin ?? file.path } });

/** After an `each`, warns once of all the files that it counted. `message` is given words such as `2 pages (a.mdx, b.mdx)`. */
export function warnOfCounted(ctx: Context, noun: string, message: (files: string) => string): Promise<void> {
  return ctx.gather((_key, items) => {
    const names = items.slice(0, SHOWN).map(({ value }) => value);
    const more = items.length > SHOWN ? ` and ${items.length - SHOWN} more` : '';
    const files = `${items.length} ${noun}${items.length === 1 ? '' : 's'} (${names.join(', ')}${more})`;
    ctx.warn(message(files), { path: names[0], line: 1 });
  });
}
