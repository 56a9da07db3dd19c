/** No word runs through other ASCII than letters, digits, `+` and `#`. */
const IN_RUN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[a-z\d+#]/i.test(String.fromCharCode(code))));

interface Run<Word> {
  text: string;
  words: Word[];
  /** Another with the same hash. */
  next: Run<Word> | undefined;
}

/**
 * Splits texts at the ASCII that ends a word, and asks for the words of each run between only the first time. It makes
 * no string for a run that it knows, which is what a regular expression and a map would spend most of a build on.
 */
export class Runs<Word> {
  #table = new Array<Run<Word> | undefined>(1 << 16).fill(undefined);

  constructor(private readonly wordsIn: (run: string) => Word[]) {}

  wordsOf(text: string): Word[] {
    const found: Word[] = [];
    const { length } = text;
    let [start, hash] = [0, 0];
    for (let at = 0; at <= length; at++) {
      const code = at < length ? text.charCodeAt(at) : 0;
      if (code >= 128 || IN_RUN[code] === 1) {
        hash = (Math.imul(hash, 31) + code) | 0;
        continue;
      }
      if (at > start) {
        const { words } = this.#run(text, start, at, (hash ^ (hash >>> 16)) & 0xffff);
        for (let i = 0; i < words.length; i++) found.push(words[i] as Word);
      }
      start = at + 1;
      hash = 0;
    }
    return found;
  }

  #run(text: string, start: number, end: number, slot: number): Run<Word> {
    for (let run = this.#table[slot]; run; run = run.next) {
      const known = run.text;
      if (known.length !== end - start) continue;
      let i = 0;
      while (i < known.length && known.charCodeAt(i) === text.charCodeAt(start + i)) i++;
      if (i === known.length) return run;
    }
    const fresh = text.slice(start, end);
    const run = { text: fresh, words: this.wordsIn(fresh), next: this.#table[slot] };
    this.#table[slot] = run;
    return run;
  }
}
