import { types } from 'node:util';
import { didYouMean } from '../../errors/suggest.js';
import type { Data, Page, TreeReader } from '../../graph/context.js';
import { type Content, LazyContent } from '../../tree/content.js';
import { type Entry, isCopy } from '../../tree/entry.js';
import { type Fields, isPlainObject, setField } from '../../tree/fields.js';
import { matcher, type Pattern } from '../../tree/glob.js';
import { checkPath, stemOf } from '../../tree/path.js';
import { notUtf8 } from '../../tree/text.js';
import type { Tree } from '../../tree/tree.js';
import { type Follow, isShareable, Link, revive } from '../../tree/value.js';
import type { Facet } from '../aspects.js';
import { Draft, DraftFile } from '../draft.js';
import { havingIn } from '../having.js';
import { Renames } from '../renames.js';
import { ReadPool, Scope } from '../scope.js';
import { DataPlace } from './data-place.js';
import { filesView, metaByPathView } from './files-view.js';
import { MetaView } from './meta-view.js';
import { objectView } from './object-view.js';
import { PageView } from './page-view.js';
import type { Host, View } from './view.js';

interface HandedOut {
  removals: number;
  value: unknown;
}

const NAME_ENCODING =
  "Save the file as UTF-8, or name its encoding, such as 'windows-1252', with source(dir, { encoding }). " +
  'A theme has the option "encoding" for its pages and data.';
const DECODE_BYTES = 'An earlier node must decode the bytes of this file.';

const isLongList = (kept: unknown): kept is Link[] =>
  Array.isArray(kept) && kept.length > 20 && kept[0] instanceof Link;

/** One tree as a callback sees it. Every look at the tree goes through here and is recorded in the current scope. */
export class TreeView implements View {
  draft: Draft;
  readonly data: DataPlace;
  #metas = new Map<string, Data>();
  #pages = new Map<string, PageView>();
  #removals = 0;
  readonly renames: Renames = new Renames(
    this,
    (id, hasEnded) => this.#pages.has(id) || this.draft.isAssigned(id) || (!hasEnded && this.#metas.has(id)),
  );

  /** Only slot 0, the node's input, can be written to. */
  constructor(
    readonly host: Host,
    readonly slot: number,
    tree: Tree,
  ) {
    this.draft = new Draft(tree);
    this.data = new DataPlace(this, [], tree.data);
  }

  reader(): TreeReader {
    return {
      files: filesView(this),
      meta: metaByPathView(this),
      data: this.data.object,
      bytes: (path) => this.bytes(this.require(path)),
      isText: (path) => this.isText(this.require(path)),
      origin: (path) => {
        const entry = this.require(path);
        this.touch(entry, 'origin');
        return entry.origin;
      },
      list: (pattern) => this.list(pattern),
      having: (key) => this.#having(String(key)),
      startedAs: (source) => this.#startedAs(stemOf(String(source))),
      page: (path) => {
        const entry = this.lookUp(path);
        return entry && this.page(entry.id);
      },
    };
  }

  get writable(): boolean {
    return this.host.scope.kind === 'code' && this.slot === 0;
  }

  checkWritable(): void {
    if (this.writable) return;
    throw new Error(
      this.slot === 0
        ? 'A callback of ctx.each or ctx.gather cannot write to files, meta or data, since it is skipped on a cache hit. ' +
            'Return the change instead: { text }, { meta } or { path }.'
        : 'This tree is read-only.',
    );
  }

  touch(entry: Entry, facet?: Facet, key?: string): void {
    const { scope } = this.host;
    const original = entry instanceof DraftFile ? entry.from : entry;
    if (original) scope.touch(this.slot, original, facet, key);
  }

  lookUp(path: string): Entry | undefined {
    const { scope } = this.host;
    const entry = scope.file?.path === path && this.slot === 0 ? scope.file : this.draft.get(path);
    if (entry) this.touch(entry, 'at');
    else if (!this.draft.overrides(path)) scope.fact(this.slot, 'path', String(path));
    return entry;
  }

  has(path: string): boolean {
    return (this.host.scope.listed?.has(this.slot) ? this.draft.get(path) : this.lookUp(path)) !== undefined;
  }

  require(path: string): Entry {
    const entry = this.lookUp(path);
    if (entry) return entry;
    throw new Error(`There is no file "${path}".${didYouMean(String(path), this.list('**'))}`);
  }

  /** The file with this identity. The caller records what it reads of it. */
  find(id: string): Entry | undefined {
    const { scope } = this.host;
    const entry = scope.file?.id === id && this.slot === 0 ? scope.file : this.draft.find(id);
    if (!entry && !this.draft.tree.find(id)) scope.fact(this.slot, 'id', id);
    return entry;
  }

  list(pattern: Pattern): string[] {
    const { scope } = this.host;
    const matches = matcher(pattern);
    scope.fact(this.slot, 'list', JSON.stringify(pattern));
    if (pattern === '**') scope.listed = (scope.listed ?? new Set<number>()).add(this.slot);
    return this.draft.amend(this.draft.tree.list(pattern).paths, matches);
  }

  #startedAs(stem: string): string[] {
    const { draft, host } = this;
    host.scope.fact(this.slot, 'stem', stem);
    const entries = draft.tree.from(stem).flatMap(({ id }) => draft.find(id) ?? []);
    for (const entry of entries) this.touch(entry, 'at');
    const hasMoved = (path: string): boolean => {
      const entry = draft.get(path) as Entry;
      return stemOf(entry.source) === stem && entry.source !== path && !isCopy(entry);
    };
    return draft.amend(entries.map(({ path }) => path).sort(), hasMoved).filter(hasMoved);
  }

  #having(key: string): string[] {
    const { draft, host } = this;
    const { paths, listed } = havingIn(draft.tree, key);
    const read = host.scope.pool.fact(this.slot, 'having', key);
    read.texts ??= [listed];
    host.scope.add(read);
    return draft.amend(paths, (path) => key in this.meta((draft.get(path) as Entry).id));
  }

  content(entry: Entry): Content {
    this.touch(entry, 'content');
    // What was read is looked at when the record is saved, and must be known by then.
    if (entry.content instanceof LazyContent) void entry.content.key;
    return entry.content;
  }

  isText(entry: Entry): boolean {
    this.touch(entry, 'type');
    return entry.content.isText;
  }

  text(entry: Entry, content = this.content(entry)): string {
    const text = this.host.scope.originals.read(content);
    if (content.encoding !== 'unknown') return text;
    this.touch(entry, 'origin');
    const path = entry.id === this.host.scope.file?.id ? undefined : (entry.origin ?? entry.path);
    throw notUtf8(content.bytes, path, entry.origin ? NAME_ENCODING : DECODE_BYTES);
  }

  bytes(entry: Entry): Buffer {
    return this.content(entry).copy();
  }

  /** Inside `each` a view is made for the one file and let go, since keeping thousands would burden the collector. */
  meta(id: string): Data {
    const { scope } = this.host;
    if (scope.file?.id === id && this.slot === 0) {
      scope.ownMeta ??= this.#metas.get(id) ?? objectView<Data>(new MetaView(this, id));
      return scope.ownMeta;
    }
    const known = this.#metas.get(id) ?? (this.slot === 0 ? (scope.handedOut.get(id) as Data | undefined) : undefined);
    if (known) return known;
    const meta = objectView<Data>(new MetaView(this, id));
    (scope.kind === 'code' || this.slot > 0 ? this.#metas : scope.handedOut).set(id, meta);
    return meta;
  }

  /** A kept value for the current scope, which gets the same read-only copy each time that it asks. */
  readOnly(kept: object): unknown {
    if (kept instanceof Link && !kept.fields) return this.follow(kept);
    if (isShareable(kept)) return kept;
    const { scope } = this.host;
    // Following its pages is a read, and code around `each` may have removed one of them meanwhile.
    const all = (scope.handedOut.get(kept) as HandedOut[] | undefined) ?? [];
    const known = all[this.slot];
    if (known?.removals === this.#removals) return known.value;
    const isLazy = scope.kind !== 'code' && isPlainObject(kept) && Object.values(kept).some(isLongList);
    const value = isLazy ? this.#withLazyLists(kept) : revive(kept, this.follow, true);
    all[this.slot] = { removals: this.#removals, value };
    scope.handedOut.set(kept, all);
    return value;
  }

  /** Each page of a list is a read, and most layouts never print such lists as `pagination.pages`. */
  #withLazyLists(kept: Fields): Fields {
    const fields: Fields = {};
    for (const [key, value] of Object.entries(kept)) {
      if (isLongList(value)) Object.defineProperty(fields, key, { enumerable: true, get: () => this.readOnly(value) });
      else setField(fields, key, revive(value, this.follow, true));
    }
    return Object.freeze(fields);
  }

  page(id: string): Page {
    return this.#pageView(id).object;
  }

  #pageView(id: string): PageView {
    let page = this.#pages.get(id);
    if (!page) {
      page = new PageView(this, id);
      this.#pages.set(id, page);
    }
    return page;
  }

  readonly follow: Follow = ({ id }) => {
    const page = this.#pageView(id);
    const entry = page.find();
    if (!entry) return undefined;
    this.touch(entry);
    return page.object;
  };

  /** Whether `value` is, or lies within, metadata or data. */
  holds(value: unknown): boolean {
    const all = new Set([...this.data.values(), ...this.draft.values(), ...this.#metas.values()]);
    for (const each of all) {
      if (typeof each !== 'object' || each === null) continue;
      if (each === value) return true;
      if (!types.isProxy(each) && (isPlainObject(each) || Array.isArray(each)))
        for (const inner of Object.values(each)) all.add(inner);
    }
    return false;
  }

  /** `files[path]`. */
  read(path: string): string | undefined {
    const entry = this.lookUp(path);
    const text = entry && this.text(entry);
    if (entry && this.writable) this.renames.read(entry, text as string);
    return text;
  }

  /** `files[path] = value`. */
  set(path: string, value: unknown): void {
    const isNew = !this.draft.get(checkPath(path));
    const file = this.write(path, value);
    if (isNew) this.renames.made(file as DraftFile, value);
  }

  write(typed: string, value: unknown): Entry {
    this.checkWritable();
    const path = checkPath(typed);
    const entry = this.lookUp(path);
    const content = this.host.scope.originals.store(path, value, entry?.content);
    if (!entry)
      return this.draft.add(
        new DraftFile({ id: this.host.newId(path), source: path, origin: undefined }, path, content),
      );
    if (content === entry.content) return entry;
    const file = this.draft.open(entry);
    file.content = content;
    return file;
  }

  remove(path: string): void {
    this.checkWritable();
    const entry = this.lookUp(path);
    this.#removals++;
    if (!entry) return;
    this.draft.remove(entry);
    this.renames.deleted(entry, this.host.scope.originals.textOf(entry.content));
  }

  move(from: string, typed: string): void {
    this.checkWritable();
    const [entry, to] = [this.require(from), checkPath(typed)];
    if (this.lookUp(to) !== entry) this.draft.move(entry, to);
  }
}

/** A read-only view of a tree, whose reads nobody needs. */
export function unrecordedView(tree: Tree): TreeView {
  const nothing = { observe: (): string => '', clock: { hasPassed: (): boolean => false } };
  const scope = new Scope(new ReadPool({ trees: [tree], disk: nothing, calls: nothing }), 'item');
  return new TreeView({ scope, newId: String }, 0, tree);
}
