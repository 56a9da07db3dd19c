/** EXIF data has the form of a TIFF file, whatever holds it: lists of entries, each with a tag and a value. */

const [GPS, CAMERA_SETTINGS, MAKE, MODEL] = [0x8825, 0x8769, 0x10f, 0x110];
/** The bytes of one value of each type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
/** TIFF and BigTIFF in both byte orders, and the raw files of Olympus and Panasonic. */
const HEADERS = ['II*\0', 'MM\0*', 'II+\0\x08\0\0\0', 'MM\0+\0\x08\0\0', 'IIRO\x08\0', 'IIU\0\x18\0'];

class Tiff {
  /** The bytes of an offset, and of the count at the start of a list. */
  readonly #word: number;
  readonly #countSize: number;
  readonly #entrySize: number;

  constructor(private readonly bytes: Buffer) {
    [this.#word, this.#countSize, this.#entrySize] = this.#number(2, 2) === 0x2b ? [8, 8, 20] : [4, 2, 12];
  }

  #number(at: number, size: number): number {
    const digits = [...this.bytes.subarray(at, at + size)];
    return (this.bytes[0] === 0x49 ? digits.reverse() : digits).reduce((sum, digit) => sum * 256 + digit, 0);
  }

  /** Where the entries of a list are. There are none if the bytes only look like a header by chance. */
  #entries(list: number): number[] {
    const count = list < 8 ? 0 : this.#number(list, this.#countSize);
    const entries: number[] = [];
    for (let at = list + this.#countSize; entries.length < count; at += this.#entrySize) {
      if (at + this.#entrySize > this.bytes.length || this.#number(at + 2, 2) >= TYPE_SIZES.length) break;
      entries.push(at);
    }
    return entries;
  }

  #offsetIn = (entry: number): number => this.#number(entry + 4 + this.#word, this.#word);

  #clearValue(entry: number): void {
    const size = (TYPE_SIZES[this.#number(entry + 2, 2)] as number) * this.#number(entry + 4, this.#word);
    const at = this.#offsetIn(entry);
    if (size > this.#word && at >= 8 && at + size <= this.bytes.length) this.bytes.fill(0, at, at + size);
  }

  clearList(list: number): void {
    const entries = this.#entries(list);
    for (const entry of entries) this.#clearValue(entry);
    if (entries.length > 0) this.bytes.fill(0, list, (entries.at(-1) as number) + this.#entrySize);
  }

  get firstList(): number {
    return this.#number(this.#word, this.#word);
  }

  #isUnwanted(entry: number, tags: readonly number[]): boolean {
    const [tag, type] = [this.#number(entry, 2), this.#number(entry + 2, 2)];
    if (!tags.includes(tag)) return false;
    return tag === MAKE || tag === MODEL ? type === 2 : this.#number(entry + 4, this.#word) === 1;
  }

  /** Takes `tags` out of the list of each page, with all that they lead to. */
  remove(tags: readonly number[]): void {
    const { bytes } = this;
    const lists = new Set([this.firstList]);
    for (const list of lists) {
      const entries = this.#entries(list);
      if (entries.length === 0) continue;
      const end = Math.min((entries.at(-1) as number) + this.#entrySize + this.#word, bytes.length);
      lists.add(this.#number(end - this.#word, this.#word));
      let count = entries.length;
      for (const entry of entries.filter((each) => this.#isUnwanted(each, tags)).reverse()) {
        if (this.#number(entry + 2, 2) === 2) this.#clearValue(entry);
        else this.clearList(this.#offsetIn(entry));
        bytes.copyWithin(entry, entry + this.#entrySize, end).fill(0, end - this.#entrySize, end);
        if (bytes[0] === 0x49) bytes.writeUInt16LE(--count, list);
        else bytes.writeUInt16BE(--count, list + this.#countSize - 2);
      }
    }
  }
}

/** Erases the position, and with `camera` what tells of the camera, from all EXIF data in `bytes`. */
export function eraseExif(bytes: Buffer, camera: boolean): void {
  const tags = camera ? [GPS, CAMERA_SETTINGS, MAKE, MODEL] : [GPS];
  for (const header of HEADERS)
    for (let at = bytes.indexOf(header, 0, 'latin1'); at >= 0; at = bytes.indexOf(header, at + 1, 'latin1')) {
      const tiff = new Tiff(bytes.subarray(at));
      // Canon's raw files have the position in a box of its own.
      if (at >= 4 && bytes.toString('latin1', at - 4, at) === 'CMT4') tiff.clearList(tiff.firstList);
      else tiff.remove(tags);
    }
}
