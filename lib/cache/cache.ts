/**
 * The cache lets a new process go on where the last one stopped.
 *
 * It is an index, which is replaced in one move, and a pack of compressed blocks, which only grows (`pack.ts`, `blocks.ts`).
 * Records are read in small pieces when they are asked for, so that one edit in a large site loads little. Every block is
 * checked against its hash, and the whole cache may be thrown away at any time.
 */
import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { removeLeftovers, writeAtomically } from '../disk/atomic.js';
import { withLock } from '../disk/lock.js';
import { HASH_LENGTH, hash } from '../tree/hash.js';
import type { Stored } from '../tree/stored.js';
import { type BlockRow, Blocks } from './blocks.js';
import { Appender, Pack, type Position } from './pack.js';

/** What is remembered of one node. The head is at hand; opening the body throws if the pack is damaged. */
export interface CacheRecord<Head = unknown> {
  /** Differs when the node's code or options do. Nothing if its results last for one process only. */
  readonly key: string | undefined;
  readonly head: Head;
  readonly body: Stored | undefined;
}

type RecordJson = [label: string, key: string | null, head: unknown, body: Position | null];

/** The records of one graph, which fit each other. Graphs share the bodies that they have in common. */
interface Graph {
  id: string;
  records: RecordJson[];
}

interface Index {
  version: string;
  pack: string;
  /** The size of the pack when it held nothing dead. */
  lean: number;
  blocks: BlockRow[];
  /** Newest first. */
  graphs: Graph[];
}

/** Enough to switch between development and production, or between two Brocfiles, and find both cached. */
const GRAPHS_KEPT = 4;
/** A pack is written afresh once it has grown by half, plus this. */
const SLACK = 1 << 20;
const PACK_NAME = /^[\da-f]{16}\.pack$/;

function recordOf([, key, head, body]: RecordJson, pack: Pack): CacheRecord {
  return { key: key ?? undefined, head, body: body ? pack.stored(body) : undefined };
}

/** The records of a graph's nodes, in two files: a small index that is replaced in one move, and a pack. */
export class Cache {
  #opened: { index: Index; pack: Pack } | undefined;
  #packs: Pack[] = [];
  /** A pack that was found damaged, and is not to be added to. */
  #damaged: string | undefined;
  /** What is known to be on disk for this graph. */
  #saved = new Set<CacheRecord>();

  /** A cache that another `version` of the code wrote is not read. `graph` differs when any node's key does. */
  constructor(
    private readonly folder: string,
    private readonly version: string,
    private readonly graph: string,
  ) {
    this.#opened = this.#open();
  }

  /**
   * The best record to start from: this graph's, else that of the same node in another. Failing that, any node's with
   * this label, whose results are of no use but to tell what has changed.
   */
  find<Head>(label: string, key: string | undefined): CacheRecord<Head> | undefined {
    if (!this.#opened) return undefined;
    const { index, pack } = this.#opened;
    const own = index.graphs.find(({ id }) => id === this.graph)?.records.find(([name]) => name === label);
    const others = own ? [] : index.graphs.flatMap(({ records }) => records.filter(([name]) => name === label));
    const json = own ?? others.find((other) => other[1] === key) ?? others[0];
    const record = json && recordOf(json, pack);
    if (record && own) this.#saved.add(record);
    return record as CacheRecord<Head> | undefined;
  }

  /** Stops believing what is on disk. */
  discard(): void {
    this.#damaged = this.#opened?.index.pack;
    this.#opened = undefined;
    this.#saved.clear();
  }

  /** `records` are by label. One that has not changed is the same object as before. An aborted save leaves the cache as it was. */
  async save(records: ReadonlyMap<string, CacheRecord>, signal?: AbortSignal): Promise<void> {
    if ([...records.values()].every((record) => this.#saved.has(record))) return;
    mkdirSync(this.folder, { recursive: true });
    await withLock(join(this.folder, 'cache.lock'), () => this.#save(records, signal), signal);
    this.#saved = new Set(records.values());
  }

  close(): void {
    for (const { blocks } of this.#packs.splice(0)) blocks.close();
  }

  #open(): { index: Index; pack: Pack } | undefined {
    try {
      const text = readFileSync(join(this.folder, 'cache.index'), 'utf8');
      const json = text.slice(HASH_LENGTH + 1);
      if (hash(json) !== text.slice(0, HASH_LENGTH)) return undefined;
      const index: Index = JSON.parse(json);
      if (index.version !== this.version || index.pack === this.#damaged || !PACK_NAME.test(index.pack))
        return undefined;
      const { ino } = statSync(join(this.folder, index.pack));
      const pack = this.#packs.find(({ blocks }) => blocks.is(ino, index.blocks)) ?? this.#openPack(index.pack, false);
      pack.blocks.rows = index.blocks;
      return { index, pack };
    } catch {
      return undefined;
    }
  }

  #openPack(name: string, create: boolean): Pack {
    const pack = new Pack(new Blocks(join(this.folder, name), [], create));
    this.#packs.push(pack);
    return pack;
  }

  async #save(records: ReadonlyMap<string, CacheRecord>, signal: AbortSignal | undefined): Promise<void> {
    // Another process may have saved since this one looked.
    const old = this.#open();
    const grows = old !== undefined && old.pack.blocks.size <= 1.5 * old.index.lean + SLACK;
    const name = grows ? old.index.pack : `${randomBytes(8).toString('hex')}.pack`;
    const pack = grows ? old.pack : this.#openPack(name, true);
    const appender = new Appender(pack, signal);
    const put = async (id: string, all: Iterable<readonly [string, CacheRecord]>): Promise<Graph> => {
      const graph: Graph = { id, records: [] };
      for (const [label, { key = null, head, body }] of all)
        graph.records.push([label, key, head, body ? await appender.put(body) : null]);
      return graph;
    };
    try {
      const graphs = [await put(this.graph, records)];
      for (const { id, records } of old?.index.graphs ?? []) {
        if (id === this.graph || graphs.length === GRAPHS_KEPT || !old) continue;
        const others = records.map((json) => [json[0], recordOf(json, old.pack)] as const);
        graphs.push(await put(id, others));
      }
      const blocks = await appender.flush();
      const index: Index = {
        version: this.version,
        pack: name,
        lean: grows ? old.index.lean : pack.blocks.size,
        blocks,
        graphs,
      };
      const json = JSON.stringify(index);
      writeAtomically(join(this.folder, 'cache.index'), `${hash(json)}\n${json}`);
      appender.commit(blocks);
      this.#opened = { index, pack };
    } catch (error) {
      await appender.abandon();
      if (!grows) {
        this.#packs.pop()?.blocks.close();
        rmSync(join(this.folder, name), { force: true });
      }
      throw error;
    }
    this.#tidy(name);
  }

  #tidy(current: string): void {
    removeLeftovers(this.folder);
    for (const name of readdirSync(this.folder)) {
      if (PACK_NAME.test(name) && name !== current) rmSync(join(this.folder, name), { force: true });
    }
    // Whatever is still in use has moved on by now. Anything else that reads a closed pack restarts its build.
    for (const { blocks } of this.#packs.splice(0, Math.max(0, this.#packs.length - 3))) blocks.close();
  }
}
