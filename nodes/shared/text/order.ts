let collator: Intl.Collator | undefined;

/** The order of text by English rules on every machine, with `part 9` before `part 10`. */
export function compareText(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}
