/** What was held back, as tree-wide data tells later nodes and the command line. */
import type { Context, Page, TreeReader } from 'brocsmith';
import { textToSearchIn } from '../text/to-search.js';
import { filesNamedIn, textsIn } from './mentions.js';
import type { Reason } from './rules.js';

/** The key of a {@link Held} for each file, by the path that it had in its source. */
export const HELD_BACK = 'brocsmith:heldBack';

/** The key of the pictures and attachments that held-back pages name: `true` for the path of each. */
export const NAMED = 'drafts:named';

/** The key of metadata that has a file's {@link Mark} until {@link removeMarked} takes the file out. */
export const MARK = 'drafts:mark';

/** The key of metadata that has the path of the data file that a page was made from, if that is in the tree too. */
export const MADE_FROM = 'drafts:madeFrom';

export interface Mark {
  kind: 'page' | 'file';
  why?: string;
}

/** As the build's line says it, after a number. */
const WORDS: Record<Reason, string> = { draft: 'marked as draft', future: 'dated in the future', expired: 'expired' };

export const pageMark = (reason: Reason): Mark => ({ kind: 'page', why: WORDS[reason] });

export interface Held extends Mark {
  /** The file on disk, from `cwd`. */
  origin?: string;
}

export const heldAt = (tree: TreeReader, source: string): Held | undefined =>
  Object.hasOwn(tree.data[HELD_BACK] ?? {}, source) ? tree.data[HELD_BACK][source] : undefined;

/** Where on disk the held-back files are, or those of one kind. One that a node made goes by its path. */
export function heldOrigins(tree: TreeReader, only?: Mark['kind']): Set<string | undefined> {
  const all = Object.entries<Held>(tree.data[HELD_BACK] ?? {});
  return new Set(all.flatMap(([path, { kind, origin = path }]) => (kind === (only ?? kind) ? origin : [])));
}

/** Takes the marked files out of the tree, and records them with the files that they name. */
export function removeMarked(ctx: Context): void {
  const held: Record<string, Held> = {};
  const named = new Set<string>();
  const marked = ctx.having(MARK);
  // A table holds the whole text of a page that was made from it.
  const tables = marked
    .flatMap((path): string => ctx.meta[path]?.[MADE_FROM] ?? [])
    .filter((path) => path in ctx.files);
  for (const path of new Set([...marked, ...tables])) {
    const meta = ctx.meta[path];
    const [mark, origin]: [Mark, string?] = [meta?.[MARK] ?? { kind: 'file' }, ctx.origin(path)];
    held[(ctx.page(path) as Page).file.source] = { ...mark, ...(origin && { origin }) };
    const texts = mark.kind === 'page' ? [ctx.isText(path) ? textToSearchIn(ctx, path) : '', ...textsIn(meta)] : [];
    for (const text of texts)
      for (const file of filesNamedIn(text, path, (other) => other in ctx.files)) named.add(file);
    delete ctx.files[path];
  }
  if (Object.keys(held).length > 0) ctx.data[HELD_BACK] = { ...ctx.data[HELD_BACK], ...held };
  if (named.size > 0)
    ctx.data[NAMED] = { ...ctx.data[NAMED], ...Object.fromEntries([...named].map((path) => [path, true])) };
}
