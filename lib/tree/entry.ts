import type { Content } from './content.js';
import { Meta } from './meta.js';

/** Who a file is, whatever it is called and holds by now. */
export interface Identity {
  /** Unique in a tree, and the same in every build. */
  readonly id: string;
  /** The path that the file first had in a tree. */
  readonly source: string;
  /** The file on disk that it came from, relative to `cwd`; none if a node made it. */
  readonly origin: string | undefined;
}

/**
 * What a file held before a layout was wrapped around it, if one was. Where that is for a lazy step to decide, it is a
 * function, which throws `Unmade` until the step has done so.
 */
export type Body = Content | (() => Content | undefined) | undefined;

export const bodyOf = ({ body }: Pick<Entry, 'body'>): Content | undefined =>
  typeof body === 'function' ? body() : body;

/** One file of a tree. */
export interface Entry extends Identity {
  readonly path: string;
  readonly content: Content;
  readonly body: Body;
  readonly meta: Meta;
}

/** The name of one of a node's makers, and its encoded options. */
export interface Later {
  readonly by: string;
  readonly options: string;
  readonly note?: string;
}

/** The node that edits are from. */
export interface Author {
  /** For the identities of the files that it makes. */
  readonly label: string;
  later(entry: Entry, how: Later): Content;
}

/** How one file is made from another. It names only what differs, so it still applies when the rest has changed. */
export interface Edit {
  path?: string;
  content?: Content;
  /** In place of `content`, where that is made of the old contents on demand. */
  later?: Later;
  meta?: Meta;
  /** The new contents wrap the old ones, which remain the page's body. */
  wraps?: boolean;
}

/** Every entry is made here, so that all have one shape. */
export function makeEntry(who: Identity, path: string, content: Content, meta = Meta.empty, body?: Body): Entry {
  return { id: who.id, source: who.source, origin: who.origin, path, content, body, meta };
}

export function withIdentity(entry: Entry, id: string): Entry {
  return makeEntry({ ...entry, id }, entry.path, entry.content, entry.meta, entry.body);
}

export function changesNothing({ path, content, later, meta }: Edit): boolean {
  return path === undefined && !content && !later && !meta;
}

export function sameEdit(a: Edit, b: Edit): boolean {
  return (
    a.path === b.path &&
    !a.wraps === !b.wraps &&
    a.content?.isText === b.content?.isText &&
    a.content?.key === b.content?.key &&
    a.later?.by === b.later?.by &&
    a.later?.options === b.later?.options &&
    a.later?.note === b.later?.note &&
    (a.meta && b.meta ? a.meta.equals(b.meta) : a.meta === b.meta)
  );
}

/** The first layout decides what the body is. */
function wrappedBody({ body, content }: Entry): Body {
  return typeof body === 'function' ? () => body() ?? content : (body ?? content);
}

function applyEdit(entry: Entry, edit: Edit, author: Author): Entry {
  if (changesNothing(edit)) return entry;
  const { path, content, later, meta, wraps } = edit;
  return makeEntry(
    entry,
    path ?? entry.path,
    content ?? (later && author.later(entry, later)) ?? entry.content,
    meta ? entry.meta.with(meta) : entry.meta,
    wraps ? wrappedBody(entry) : entry.body,
  );
}

/** The identity of a copy that the node `label` makes of the file `id`. */
export function copyId(id: string, label: string, path: string): string {
  return `${id}>${label}:${path}`;
}

export function isCopy({ id, source }: Identity): boolean {
  return id.includes('>', id.indexOf(source) + source.length);
}

/** The files that `edits` make of `entry`. The one that stays in place, or else the first, keeps the identity. */
export function applyEdits(entry: Entry, edits: readonly Edit[], author: Author): Entry[] {
  const made = edits.map((edit) => applyEdit(entry, edit, author));
  if (made.length < 2) return made;
  const heir = made.find(({ path }) => path === entry.path) ?? made[0];
  return made.map((copy) => (copy === heir ? copy : withIdentity(copy, copyId(entry.id, author.label, copy.path))));
}

/** How messages name a file: by its source file, or by the node that made it. */
export function showOrigin({ id, origin, source }: Identity): string {
  return origin ?? `${source} (made by ${id.replace(/(#\d+)?:.*/s, '')})`;
}

export function byPath(a: { path: string }, b: { path: string }): number {
  return a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
}
