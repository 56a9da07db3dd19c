import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { Unreliable } from '../errors/unreliable.js';
import { type Backing, Content } from '../tree/content.js';
import { hash } from '../tree/hash.js';
import { allocate, copyInto } from '../tree/slab.js';

/** Where contents lie in a pack, and what they must be. */
export type Address = [hash: string, offset: number, size: number, isText: 0 | 1];

const BUFFER_SIZE = 1 << 20;

class Slice implements Backing {
  constructor(
    readonly pack: Pack,
    readonly offset: number,
    readonly size: number,
  ) {}

  get slice(): Backing['slice'] {
    const { descriptor } = this.pack;
    return descriptor === undefined ? undefined : { descriptor, offset: this.offset };
  }

  read(expected: string): Buffer {
    return this.pack.read(expected, this.offset, this.size);
  }
}

/**
 * A file of contents laid end to end, which only ever grows. It stays open, so its contents stay readable when another
 * process replaces it. Nothing in it is believed without a check of its hash.
 */
export class Pack {
  #descriptor: number | undefined;

  constructor(
    readonly file: string,
    create: boolean,
  ) {
    this.#descriptor = openSync(file, create ? 'wx+' : 'r+');
  }

  /** Nothing once it is closed. */
  get descriptor(): number | undefined {
    return this.#descriptor;
  }

  get size(): number {
    return fstatSync(this.#descriptor as number).size;
  }

  /** Whether `inode`, which the path has now, is this open file. */
  is(inode: number | undefined): boolean {
    return fstatSync(this.#descriptor as number).ino === inode;
  }

  content(address: Address): Content {
    return Content.fromBacking(new Slice(this, address[1], address[2]), address[0], address[2], address[3] === 1);
  }

  read(expected: string, offset: number, size: number): Buffer {
    try {
      const bytes = allocate(size);
      if (readSync(this.#descriptor as number, bytes, 0, size, offset) === size && hash(bytes) === expected)
        return bytes;
    } catch {
      // A cache that cannot be read is a damaged one.
    }
    throw new Unreliable();
  }

  /** Adds the contents that `fill` puts. The caller holds the cache's lock. */
  async append(fill: (put: (content: Content) => Address) => Promise<void>): Promise<void> {
    const buffer = Buffer.allocUnsafe(BUFFER_SIZE);
    const offsets = new Map<string, number>();
    const added: [Content, number][] = [];
    let end = this.size;
    let used = 0;
    const write = (bytes: Buffer): void => {
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.#descriptor as number, bytes, done, bytes.length - done, end + done);
      end += bytes.length;
    };
    const flush = (): void => {
      write(buffer.subarray(0, used));
      used = 0;
    };
    const add = (content: Content): number => {
      if (used + content.size > BUFFER_SIZE) flush();
      const offset = end + used;
      if (content.size > BUFFER_SIZE) write(content.bytes);
      else {
        copyInto(buffer, used, content.bytes);
        used += content.size;
      }
      offsets.set(content.hash, offset);
      return offset;
    };
    await fill((content) => {
      const { backing } = content;
      const here = backing instanceof Slice && backing.pack === this;
      const offset = here ? backing.offset : (offsets.get(content.hash) ?? add(content));
      if (!here) added.push([content, offset]);
      return [content.hash, offset, content.size, content.isText ? 1 : 0];
    });
    flush();
    for (const [content, offset] of added) content.backing = new Slice(this, offset, content.size);
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}
