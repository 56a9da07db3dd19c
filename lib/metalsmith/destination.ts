/** The temporary folder that plugins take for the destination, and how its path is kept out of what they make. */
import { basename, dirname, join } from 'node:path';
import { makeScratch, removeScratch } from '../disk/scratch.js';
import { relativeTo } from '../tree/path.js';
import type { MetalsmithFiles } from './instance.js';

/** The folder is nested so deeply that a relative path out of it, as in a source map, cannot be mistaken for other text. */
const DEPTH = 16;
const WAY_OUT = '../'.repeat(DEPTH);
const INLINE_MAP = /(sourceMappingURL=data:application\/json;(?:charset=[\w-]+;)?base64,)([\w+/]+=*)/g;

const escaped = (path: string): string => JSON.stringify(path).slice(1, -1);

export class Destination {
  readonly scratch = makeScratch();
  readonly path = join(this.scratch, '_/'.repeat(DEPTH - 1), 'build');
  readonly #swaps: [string, string][];
  readonly #mended = new WeakSet<Uint8Array>();

  /** `real` is where Metalsmith would write, and `directory` is the project. */
  constructor(real: string, directory: string) {
    const { path } = this;
    this.#swaps = [
      [relativeTo(directory, path), relativeTo(directory, real)],
      [escaped(path), escaped(real)],
      [path, real],
    ];
    // The deepest first, since the way to a folder starts with the way to one above it.
    for (let folder = directory, last = ''; folder !== last; last = folder, folder = dirname(folder)) {
      const way = relativeTo(real, folder);
      this.#swaps.push([`${relativeTo(path, folder)}/`, way && `${way}/`]);
    }
  }

  #mentions(text: string | Buffer): boolean {
    return text.includes(basename(this.scratch)) || text.includes(WAY_OUT);
  }

  /** `text` as it would be had the plugins been given the real destination. */
  readonly mendText = (text: string): string =>
    this.#mentions(text) ? this.#swaps.reduce((mended, [from, to]) => mended.replaceAll(from, () => to), text) : text;

  #mendBytes(bytes: Buffer): Buffer {
    if (!this.#mentions(bytes) && !bytes.includes('sourceMappingURL=data:')) return bytes;
    const text = bytes.toString();
    const mended = this.mendText(text).replace(INLINE_MAP, (whole, start: string, encoded: string) => {
      const map = Buffer.from(encoded, 'base64').toString();
      return this.#mentions(map) ? start + Buffer.from(this.mendText(map)).toString('base64') : whole;
    });
    // In a binary file, a path of another length would break what follows it.
    return mended === text || !bytes.equals(Buffer.from(text)) ? bytes : Buffer.from(mended);
  }

  /** Mends the contents that are new since the last call. */
  mend(files: Iterable<MetalsmithFiles[string]>): void {
    for (const file of files) {
      const contents: unknown = file?.contents;
      if (typeof contents === 'string') Object.assign(file, { contents: this.mendText(contents) });
      if (!Buffer.isBuffer(contents) || this.#mended.has(contents)) continue;
      file.contents = this.#mendBytes(contents);
      this.#mended.add(file.contents);
    }
  }

  /** Whether a path is left in a form that cannot be mended. */
  isNamedIn(contents: unknown): boolean {
    return (typeof contents === 'string' || Buffer.isBuffer(contents)) && contents.includes(basename(this.scratch));
  }

  remove(): void {
    removeScratch(this.scratch);
  }
}
