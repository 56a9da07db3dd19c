import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { removeLeftovers, writeAtomically } from '../disk/atomic.js';
import { withLock } from '../disk/lock.js';
import { Content } from '../tree/content.js';
import { HASH_LENGTH, hash } from '../tree/hash.js';
import { type Address, Pack } from './pack.js';

/** A part of a record's bulk: JSON, and the contents that it refers to by their place in a list. */
export interface Body {
  readonly json: Content;
  readonly count: number;
  content(place: number): Content;
}

/** A record. Its head is at hand; its bodies are read on demand, which throws if the pack is damaged. */
export interface Found<Head> {
  head: Head;
  bodies: readonly Body[];
}

/** A record that the current graph uses. */
export interface Offer {
  key: string;
  /** Whether it differs from what was last loaded or saved. */
  dirty: boolean;
  /** Nothing if it cannot be stored. */
  make(): Found<unknown> | undefined;
}

interface StoredBody {
  json: Address;
  /** The JSON list of the addresses of its contents. */
  list: Address;
  count: number;
  bytes: number;
}

interface Stored {
  head: unknown;
  bodies: StoredBody[];
}

class PackedBody implements Body {
  readonly json: Content;
  readonly count: number;
  #addresses: Address[] | undefined;
  #contents: Content[] = [];

  constructor(
    readonly pack: Pack,
    readonly stored: StoredBody,
  ) {
    this.json = pack.content(stored.json);
    this.count = stored.count;
  }

  content(place: number): Content {
    if (!this.#addresses) {
      this.#addresses = JSON.parse(this.pack.content(this.stored.list).text) as Address[];
      this.#contents = new Array(this.count);
    }
    this.#contents[place] ??= this.pack.content(this.#addresses[place] as Address);
    return this.#contents[place];
  }
}

function foundIn<Head>(pack: Pack, { head, bodies }: Stored): Found<Head> {
  return { head: head as Head, bodies: bodies.map((body) => new PackedBody(pack, body)) };
}

/** Where the bodies that this process has made were put. */
const placed = new WeakMap<Body, { pack: Pack; stored: StoredBody }>();

function storeBody(body: Body, pack: Pack, put: (content: Content) => Address): StoredBody {
  const known = placed.get(body) ?? (body instanceof PackedBody ? body : undefined);
  if (known?.pack === pack) return known.stored;
  const addresses = Array.from({ length: body.count }, (_, place) => put(body.content(place)));
  const [json, list] = [put(body.json), put(Content.fromText(JSON.stringify(addresses)))];
  const bytes = addresses.reduce((sum, address) => sum + address[2], json[2] + list[2]);
  return { json, list, count: body.count, bytes };
}

interface Index {
  version: string;
  pack: string;
  /** The keys of the latest few graphs, newest first. Records that none of them uses are dropped. */
  graphs: string[][];
  records: Record<string, Stored>;
}

/** Enough to switch between development and production, or between two Brocfiles, and find both cached. */
const GRAPHS_KEPT = 4;
/** A pack is written afresh once it is over twice its live contents, plus this. */
const SLACK = 1 << 20;
const PACK_NAME = /^[\da-f]{16}\.pack$/;

/** Records by key, in two files: a small index that is replaced in one move, and the pack that it points into. */
export class Cache {
  #opened: { index: Index; pack: Pack } | undefined;
  #packs: Pack[] = [];
  /** A pack that was found damaged, and is not to be added to. */
  #damaged: string | undefined;

  /** A cache that another `version` of the code wrote is not read. */
  constructor(
    private readonly folder: string,
    private readonly version: string,
  ) {
    this.#opened = this.#open();
  }

  find<Head>(key: string): Found<Head> | undefined {
    const stored = this.#opened?.index.records[key];
    const pack = this.#opened?.pack;
    return stored && pack && foundIn(pack, stored);
  }

  /** The contents that the latest graph has stored, those of its last nodes first. */
  *contents(): Generator<Content> {
    for (const key of this.#opened?.index.graphs[0]?.toReversed() ?? []) {
      for (const body of this.find(key)?.bodies ?? []) {
        for (let place = 0; place < body.count; place++) yield body.content(place);
      }
    }
  }

  /** Stops believing what is on disk. */
  discard(): void {
    this.#damaged = this.#opened?.index.pack;
    this.#opened = undefined;
  }

  async save(offers: readonly Offer[]): Promise<void> {
    const keys = offers.map(({ key }) => key);
    if (!offers.some(({ dirty }) => dirty) && String(this.#opened?.index.graphs[0]) === String(keys)) return;
    mkdirSync(this.folder, { recursive: true });
    await withLock(join(this.folder, 'cache.lock'), () => this.#save(offers, keys));
  }

  close(): void {
    for (const pack of this.#packs.splice(0)) pack.close();
  }

  #open(): { index: Index; pack: Pack } | undefined {
    try {
      const text = readFileSync(join(this.folder, 'cache.index'), 'utf8');
      const json = text.slice(HASH_LENGTH + 1);
      if (hash(json) !== text.slice(0, HASH_LENGTH)) return undefined;
      const index: Index = JSON.parse(json);
      if (index.version !== this.version || index.pack === this.#damaged || !PACK_NAME.test(index.pack))
        return undefined;
      const file = join(this.folder, index.pack);
      const { ino } = statSync(file);
      return { index, pack: this.#packs.find((pack) => pack.is(ino)) ?? this.#openPack(index.pack, false) };
    } catch {
      return undefined;
    }
  }

  #openPack(name: string, create: boolean): Pack {
    const pack = new Pack(join(this.folder, name), create);
    this.#packs.push(pack);
    return pack;
  }

  async #save(offers: readonly Offer[], keys: string[]): Promise<void> {
    // Another process may have saved since this one looked.
    const old = this.#open();
    const graphs = [keys, ...(old?.index.graphs ?? []).filter((graph) => String(graph) !== String(keys))].slice(
      0,
      GRAPHS_KEPT,
    );
    const wanted = new Set(graphs.flat());
    const kept = Object.entries(old?.index.records ?? {}).filter(([key]) => wanted.has(key));
    const live = kept.flatMap(([, { bodies }]) => bodies).reduce((sum, { bytes }) => sum + bytes, 0);
    const grows = old !== undefined && old.pack.size <= 2 * live + SLACK;
    const name = grows ? old.index.pack : `${randomBytes(8).toString('hex')}.pack`;
    const pack = grows ? old.pack : this.#openPack(name, true);
    const records: Index['records'] = grows ? Object.fromEntries(kept) : {};
    const added = new Map<Body, StoredBody>();
    await pack.append(async (put) => {
      const store = (key: string, { head, bodies }: Found<unknown>): void => {
        for (const body of bodies) added.set(body, storeBody(body, pack, put));
        records[key] = { head, bodies: bodies.map((body) => added.get(body) as StoredBody) };
      };
      for (const { key, dirty, make } of offers) {
        const made = dirty || !records[key] ? make() : undefined;
        if (made) store(key, made);
        // The threads that are writing the output meanwhile need to be given more.
        await nextTurn();
      }
      for (const [key, stored] of kept) if (!records[key] && old) store(key, foundIn(old.pack, stored));
    });
    for (const [body, stored] of added) placed.set(body, { pack, stored });
    const index: Index = { version: this.version, pack: name, graphs, records };
    const json = JSON.stringify(index);
    writeAtomically(join(this.folder, 'cache.index'), `${hash(json)}\n${json}`);
    this.#opened = { index, pack };
    this.#tidy(name);
  }

  #tidy(current: string): void {
    removeLeftovers(this.folder);
    for (const name of readdirSync(this.folder)) {
      if (PACK_NAME.test(name) && name !== current) rmSync(join(this.folder, name), { force: true });
    }
    // Whatever is still in use has moved on by now. Anything else that reads a closed pack restarts its build.
    for (const pack of this.#packs.splice(0, Math.max(0, this.#packs.length - 3))) pack.close();
  }
}
