/** The text that is being scanned: a page, with the files that it includes put in as they are met. */

/** Files that include each other many times over could otherwise fill the memory. */
const MAX_INCLUDES = 1000;
const MAX_INCLUDED = 10_000_000;

export class Input {
  at = 0;
  /** The includes that are being read, outermost first, each with the length of the text that follows it. */
  #open: { name: string; after: number }[] = [];
  #includes = 0;
  #included = 0;
  #found = new Map<string, number>();
  readonly #own: string;

  constructor(
    public text: string,
    private readonly fail: (reason: string) => never,
  ) {
    this.#own = text;
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** The place in the page's own text. Within an included file, it is that of the line which included it. */
  get offset(): number {
    return this.#own.length - Math.min(this.text.length - this.at, this.#open[0]?.after ?? Infinity);
  }

  /** The included file that is being read, if any. */
  get file(): string | undefined {
    return this.#open.findLast(({ after }) => this.text.length - this.at >= after)?.name;
  }

  restOfLine(): string {
    const end = this.text.indexOf('\n', this.at);
    return this.text.slice(this.at, end < 0 ? undefined : end);
  }

  /** What a sticky expression matches here. */
  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  /** Where an expression, given by its source, next matches, or -1. Many tags that ask for the same end cost one search. */
  find(source: string): number {
    const known = this.#found.get(source);
    if (known !== undefined && (known < 0 || known >= this.at)) return known;
    const index = this.peek(new RegExp(source, 'g'))?.index ?? -1;
    this.#found.set(source, index);
    return index;
  }

  /** The text up to the next match of `source`, after which reading goes on. */
  takeUntil(source: string): string | undefined {
    const end = this.find(source);
    if (end < 0) return undefined;
    const taken = this.text.slice(this.at, end);
    this.at = end;
    this.at += this.peek(new RegExp(source, 'y'))?.[0].length ?? 0;
    return taken;
  }

  /** Makes the lines of the file `name` the next to be read, each after `margin`. */
  insert(name: string, text: string, margin: string): void {
    const after = this.text.length - this.at;
    this.#open = this.#open.filter((each) => each.after <= after);
    if (this.#open.some((each) => each.name === name)) this.fail(`Cannot include ${name}: it includes itself.`);
    this.#included += text.length;
    if (++this.#includes > MAX_INCLUDES || this.#included > MAX_INCLUDED)
      this.fail(
        `Cannot include ${name}: a page may include ${MAX_INCLUDES} files, of ${MAX_INCLUDED} characters in all.`,
      );
    this.#open.push({ name, after });
    this.text = this.text.slice(0, this.at) + `\n${text}`.replaceAll('\n', `\n${margin}`) + this.text.slice(this.at);
    this.#found.clear();
  }
}
