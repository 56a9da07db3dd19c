/** Contents and stored JSON, laid end to end in blocks. */
import { type Backing, Content } from '../tree/content.js';
import { copyInto } from '../tree/shared-memory.js';
import { type Ref, Stored } from '../tree/stored.js';
import type { BlockRow, Blocks } from './blocks.js';

export type Position = [block: number, offset: number, size: number];
type ContentAddress = [key: string, size: number, isText: 0 | 1, block: number, offset: number];
type JoinedAddress = [key: string, size: number, isText: 0 | 1, parts: (ContentAddress | JoinedAddress)[]];
type Address = Position | ContentAddress | JoinedAddress;

/** Reading one page unpacks this much. */
const BLOCK_SIZE = 128 << 10;
/** So many blocks are being compressed at once, on Node's own threads. */
const AT_ONCE = 12;

/** In place of the block of transient contents. */
const NOWHERE = -1;

/** What is `plain` is not compressed: bytes, and the parts of a joined file, which are all read again when one changes. */
type Kind = 'json' | 'text' | 'plain';

const nameOf = (block: number, offset: number, size: number): string => `${block} ${offset} ${size}`;

class Slice implements Backing {
  constructor(
    public pack: Pack,
    public block: number,
    public offset: number,
    public size: number,
  ) {}

  /** Moves on to where later packs have taken these bytes over. */
  follow(): this {
    for (let next = this.pack.successor; next; next = this.pack.successor) {
      const moved = next.moves.get(nameOf(this.block, this.offset, this.size));
      if (!moved) break;
      [this.pack, this.block, this.offset] = [next.pack, moved[0], moved[1]];
      // JSON has another length once its addresses are rewritten.
      this.size = moved[2];
    }
    return this;
  }

  /** A part of its block, and not a copy. */
  read(): Buffer {
    const { pack, block, offset, size } = this.follow();
    return size === 0 ? Buffer.alloc(0) : pack.blocks.read(block).subarray(offset, offset + size);
  }
}

export class Pack {
  /** The pack that replaced this one, and where that has what was copied to it. */
  successor: { pack: Pack; moves: ReadonlyMap<string, Position> } | undefined;

  constructor(readonly blocks: Blocks) {}

  stored(position: Position): Stored {
    const slice = new Slice(this, ...position);
    const stored = new Stored(() => {
      const bytes = slice.read();
      const end = bytes.lastIndexOf(0);
      const { pack } = slice;
      const refs = (JSON.parse(bytes.toString('latin1', end + 1)) as Address[]).map((address) =>
        typeof address[0] === 'number' ? pack.stored(address as Position) : pack.#content(address as ContentAddress),
      );
      return { bytes: bytes.subarray(0, end), refs };
    });
    stored.backing = slice;
    return stored;
  }

  #content(address: ContentAddress | JoinedAddress): Content {
    const [key, size, isText, place] = [address[0], address[1], address[2] === 1, address[3]];
    if (typeof place !== 'number')
      return Content.fromParts(() => place.map((part) => this.#content(part)), key, size, isText);
    const slice = place === NOWHERE ? undefined : new Slice(this, place, address[4] as number, size);
    return Content.fromBacking(slice, key, size, isText);
  }
}

/** Adds to a pack whatever it does not have yet. The caller holds the cache's lock. */
export class Appender {
  readonly #rows: Promise<BlockRow>[] = [];
  readonly #first: number;
  #settled = 0;
  /** Rows are read far more often than pages, so each kind fills blocks of its own. */
  readonly #open = new Map<Kind, { block: number; bytes: Buffer; used: number }>();
  /** The memory of blocks that have been written. */
  readonly #spare: Buffer[] = [];
  readonly #added = new Map<Ref, Position>();
  readonly #byHash = new Map<string, Position>();
  readonly #moves = new Map<Pack, Map<string, Position>>();

  constructor(
    private readonly pack: Pack,
    private readonly signal?: AbortSignal,
  ) {
    this.#first = pack.blocks.rows.length;
    pack.blocks.seekEnd();
  }

  async put(stored: Stored): Promise<Position> {
    const known = this.#find(stored);
    if (known) return known;
    this.signal?.throwIfAborted();
    const { refs, bytes } = stored.flat();
    const addresses: Address[] = [];
    for (const ref of refs) addresses.push(ref instanceof Stored ? await this.put(ref) : this.#putContent(ref));
    const position = this.#add(Buffer.concat([bytes, Buffer.from(`\0${JSON.stringify(addresses)}`)]), 'json');
    while (this.#rows.length - this.#settled > AT_ONCE) {
      // A block that is still being filled has no promise yet.
      await this.#rows[this.#settled++];
    }
    return this.#note(stored, position);
  }

  /** Waits until all is written, and gives the rows of all the pack's blocks. */
  async flush(): Promise<BlockRow[]> {
    for (const kind of this.#open.keys()) this.#seal(kind);
    return [...this.pack.blocks.rows, ...(await Promise.all(this.#rows))];
  }

  /** Waits for the writes that are under way, so that none follows the release of the lock. */
  async abandon(): Promise<void> {
    await Promise.allSettled(this.#rows);
  }

  /** To be called once the index names `rows`. What was put is read from the pack from now on. */
  commit(rows: BlockRow[]): void {
    const { pack } = this;
    pack.blocks.rows = rows;
    this.#added.forEach((position, ref) => {
      if (!(ref.backing instanceof Slice)) ref.backing = new Slice(pack, position[0], position[1], position[2]);
    });
    for (const [old, moves] of this.#moves) {
      if (old.successor?.pack === pack) for (const [name, moved] of old.successor.moves) moves.set(name, moved);
      old.successor = { pack, moves };
    }
  }

  #find(ref: Ref): Position | undefined {
    if (!(ref.backing instanceof Slice)) return this.#added.get(ref);
    const { pack, block, offset, size } = ref.backing.follow();
    return pack === this.pack ? [block, offset, size] : this.#moves.get(pack)?.get(nameOf(block, offset, size));
  }

  #note(ref: Ref, position: Position): Position {
    if (!(ref.backing instanceof Slice)) this.#added.set(ref, position);
    else {
      const { pack, block, offset, size } = ref.backing;
      this.#moves.set(pack, (this.#moves.get(pack) ?? new Map()).set(nameOf(block, offset, size), position));
    }
    return position;
  }

  #putContent(content: Content): ContentAddress | JoinedAddress {
    const { key, size, parts } = content;
    const isText = content.isText ? 1 : 0;
    if (parts) return [key, size, isText, parts.map((part) => this.#putContent(part))];
    if (content.isTransient) return [key, size, isText, NOWHERE, 0];
    let position = this.#find(content);
    if (!position) {
      const kind = content.isText && !content.isPart ? 'text' : 'plain';
      position = this.#note(content, this.#byHash.get(key) ?? this.#add(content.bytes, kind));
      this.#byHash.set(key, position);
    }
    return [key, size, isText, position[0], position[1]];
  }

  #add(bytes: Buffer, kind: Kind): Position {
    const { length } = bytes;
    if (length >= BLOCK_SIZE) return [this.#write(this.#rows.length, bytes, kind), 0, length];
    if ((this.#open.get(kind)?.used ?? 0) + length > BLOCK_SIZE) this.#seal(kind);
    const open = this.#open.get(kind) ?? {
      block: this.#rows.length++,
      bytes: this.#spare.pop() ?? Buffer.allocUnsafe(BLOCK_SIZE),
      used: 0,
    };
    this.#open.set(kind, open);
    copyInto(open.bytes, open.used, bytes);
    open.used += length;
    return [this.#first + open.block, open.used - length, length];
  }

  #seal(kind: Kind): void {
    const open = this.#open.get(kind);
    if (open) this.#write(open.block, open.bytes.subarray(0, open.used), kind, () => this.#spare.push(open.bytes));
    this.#open.delete(kind);
  }

  #write(at: number, bytes: Buffer, kind: Kind, done?: () => void): number {
    const row = this.pack.blocks.write(bytes, kind !== 'plain');
    // `put` or `flush` reports the error.
    row.then(done, () => {});
    this.#rows[at] = row;
    return this.#first + at;
  }
}
