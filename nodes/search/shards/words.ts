import { fold, WORD } from '../../../components/partials/highlight/words.js';
import { spellingOf } from '../../../components/partials/search/shard-format.js';

/** No word runs through other ASCII than letters, digits, `+` and `#`. A run of letters and digits alone is one word. */
const [BETWEEN, PLAIN, OTHER] = [0, 1, 2];
const KINDS = new Uint8Array(256).fill(PLAIN, 48, 58).fill(PLAIN, 65, 91).fill(PLAIN, 97, 123).fill(OTHER, 128);
KINDS.fill(OTHER, 35, 36).fill(OTHER, 43, 44);

/** What is kept of a run: where it first stood, its length, the run before it with that hash, and its words. */
const [START, LENGTH, NEXT, WORDS, RUN_SIZE] = [0, 1, 2, 3, 4];

/**
 * Turns the texts in some UTF-8 into the numbers of their words. It splits them into runs, and makes a string only of a
 * run that is new. A regular expression and a map would spend most of a build on the others.
 */
export class Words {
  /** The folded word of each number. */
  readonly keys: string[] = [];
  readonly numbers = new Map<string, number>();
  /** Each spelling that is not as its word is folded, with that word. */
  readonly spellings = new Map<string, string>();
  /** The words of all texts so far, up to `count`. */
  readonly found: Int32Array;
  count = 0;
  readonly #latin: string;
  readonly #runByHash = new Int32Array(1 << 16);
  /** The first is not used, so that 0 can stand for none. */
  #runs = new Int32Array(1 << 14);
  #runsEnd = RUN_SIZE;
  /** The words of each run that is not plain. Such a run has the complement of its place here. */
  readonly #lists: number[][] = [];
  /** In Chinese a run is a whole sentence, and only its characters come again. */
  readonly #byWriting = new Map<string, number>();

  /** `more` is how many words `add` may be given. */
  constructor(
    private readonly bytes: Buffer,
    more: number,
  ) {
    this.found = new Int32Array(bytes.length + more);
    this.#latin = bytes.toString('latin1');
  }

  add(key: string): void {
    this.found[this.count++] = this.#numberOf(key);
  }

  read(from: number, to: number): void {
    const { bytes, found } = this;
    let { count } = this;
    for (let at = from; at < to; at++) {
      const start = at;
      let hash = 0;
      let kinds = BETWEEN;
      for (; at < to; at++) {
        const byte = bytes[at] as number;
        const kind = KINDS[byte] as number;
        if (kind === BETWEEN) break;
        kinds |= kind;
        hash = (Math.imul(hash, 31) + byte) | 0;
      }
      if (at === start) continue;
      const words = this.#wordsOfRun(start, at - start, (hash ^ (hash >>> 16)) & 0xffff, kinds === PLAIN);
      if (words >= 0) found[count++] = words;
      else for (const word of this.#lists[~words] as number[]) found[count++] = word;
    }
    this.count = count;
  }

  #wordsOfRun(start: number, length: number, hash: number, isPlain: boolean): number {
    const { bytes } = this;
    const runs = this.#runs;
    for (let run = this.#runByHash[hash] as number; run !== 0; run = runs[run + NEXT] as number) {
      if (runs[run + LENGTH] !== length) continue;
      const known = runs[run + START] as number;
      let i = 0;
      while (i < length && bytes[known + i] === bytes[start + i]) i++;
      if (i === length) return runs[run + WORDS] as number;
    }
    return this.#learn(start, length, hash, isPlain);
  }

  #learn(start: number, length: number, hash: number, isPlain: boolean): number {
    const words = isPlain
      ? this.#numberOf(this.#latin.slice(start, start + length).toLowerCase())
      : ~(this.#lists.push(this.#wordsIn(this.bytes.toString('utf8', start, start + length))) - 1);
    const run = this.#runsEnd;
    if (run === this.#runs.length) {
      const larger = new Int32Array(run * 2);
      larger.set(this.#runs);
      this.#runs = larger;
    }
    this.#runs[run + START] = start;
    this.#runs[run + LENGTH] = length;
    this.#runs[run + NEXT] = this.#runByHash[hash] as number;
    this.#runs[run + WORDS] = words;
    this.#runByHash[hash] = run;
    this.#runsEnd += RUN_SIZE;
    return words;
  }

  #wordsIn(run: string): number[] {
    const words: number[] = [];
    for (const written of run.match(WORD) ?? []) {
      const word = this.#byWriting.get(written) ?? this.#fold(written);
      if (word >= 0) words.push(word);
    }
    return words;
  }

  /** Gives -1 if nothing is left of the word. */
  #fold(written: string): number {
    const key = fold(written);
    const word = key === '' ? -1 : this.#numberOf(key);
    this.#byWriting.set(written, word);
    if (word >= 0 && /[^ -~]/.test(written)) this.spellings.set(spellingOf(written), key);
    return word;
  }

  #numberOf(key: string): number {
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.keys.push(key) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }
}
