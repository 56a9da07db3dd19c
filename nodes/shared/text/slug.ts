/** Text as a part of a URL: `Hello, World!` is `hello-world`. Letters of any script stay, and `C`, `C++` and `C#` differ. */
export function slug(text: string): string {
  return text
    .normalize()
    .toLowerCase()
    .replace(/['’]/g, '')
    .replace(/(?<=\p{L})\++(?![\p{L}\p{N}])/gu, (signs) => ' plus '.repeat(signs.length))
    .replace(/(?<=\p{L})#(?![\p{L}\p{N}])/gu, ' sharp ')
    .replace(/[^\p{L}\p{M}\p{N}]+|\p{Variation_Selector}/gu, '-')
    .replace(/^-+|-+$|(?<=-)-+/g, '');
}

/** The ids of one page's headings. They follow GitHub's, so existing links hold, but repeats count from `-2`. */
export class HeadingIds {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  /** `taken` are ids that the page already has. */
  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  next(text: string): string {
    const words = text
      .normalize()
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}\s_-]|\p{Variation_Selector}/gu, '');
    const base = words.trim().replace(/\s/g, '-') || 'section';
    let count = this.#counts.get(base) ?? 1;
    let id = base;
    while (this.#taken.has(id)) id = `${base}-${++count}`;
    this.#counts.set(base, count);
    this.#taken.add(id);
    return id;
  }
}
