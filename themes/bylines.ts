import { type Input, metal, type Node } from 'brocsmith';

/** The name in `Name`, `Name <address>`, `address (Name)` or `{ name }`. Addresses stay unpublished. */
function nameOf(author: unknown): string[] {
  const text = String((author as { name?: unknown } | null)?.name ?? (typeof author === 'string' ? author : ''));
  const name = (/^\S+@\S+\s*\((.+)\)$/.exec(text)?.[1] ?? text).replace(/<[^<>]*>|\S+@\S+/g, '').trim();
  return /[\p{L}\p{N}]/u.test(name) ? [name] : [];
}

/** A comma stands between two full names, and within one in `Surname, Name`. */
function apart(author: unknown): unknown[] {
  const parts = typeof author === 'string' ? author.split(',') : [];
  return parts.length > 1 && parts.every((part) => /\S\s+\S/.test(part)) ? parts : [author];
}

/** Gives each page with `author` or `authors` their names as `byline`. */
export function addBylines(input: Input): Node {
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**/*.html', ({ meta }) => {
        const byline = [meta.authors ?? meta.author ?? []].flat().flatMap(apart).flatMap(nameOf);
        return byline.length > 0 ? { meta: { byline } } : undefined;
      }),
    { name: 'bylines', cacheKey: {} },
  );
}
