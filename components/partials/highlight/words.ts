/** What counts as a word, and which spellings are the same. Indexing, searching and highlighting must agree on both. */

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ーｰ\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const SINGLE = String.raw`[${UNSPACED}\p{Extended_Pictographic}]`;
/** A reading above a word, in plain text: Unicode's own form of `<rt>`. */
export const ANNOTATION = String.raw`\ufffa[^\ufff9-\ufffb]*\ufffb`;
const UNDRAWN = String.raw`${ANNOTATION}|(?!\ufffa)[\p{Default_Ignorable_Code_Point}\p{Cf}]`;
/** What a word is read without, such as a soft hyphen. */
export const INVISIBLE = new RegExp(UNDRAWN, 'gu');
/** What belongs to the character before it. */
const ATTACHED = String.raw`(?:${UNDRAWN}|(?!\p{Default_Ignorable_Code_Point}|\p{Cf})[\p{M}\p{Grapheme_Extend}])`;
/** A letter or digit of a script that has spaces between its words. */
export const SPACED = String.raw`(?!${SINGLE}|${ATTACHED})[\p{L}\p{N}]`;
/** In `a++b` and `page#top` the signs are between two words. A letter of another script starts a word anyway. */
const SIGNS = String.raw`(?:[+＋]${ATTACHED}*[+＋]|[#＃](?!\p{N}))(?!\p{sc=Latin})`;

/** In scripts without spaces each character is a word. `C`, `C++` and `C#` are three words. */
export const WORD = new RegExp(
  String.raw`${SINGLE}${ATTACHED}*|${SPACED}(?:[a-zA-Z\d]|${ATTACHED}|${SPACED})*(?:${SIGNS})?`,
  'gu',
);

/** One character as a reader sees it. */
export const CHARACTER = new RegExp(`.${ATTACHED}*`, 'gsu');

const STANDS_ALONE = new RegExp(`^${SINGLE}`, 'u');

/** Whether a word is one character of a script without spaces. */
export const isUnspaced = (word: string): boolean => STANDS_ALONE.test(word);

/** A word of this length is also found inside others, as in compounds. A shorter one must begin them. */
export const INFIX_LENGTH = 4;

const SAME: Record<string, string> = { ß: 'ss', ς: 'σ', ı: 'i', ł: 'l', ø: 'o', đ: 'd', æ: 'ae', œ: 'oe', '’': "'" };

/** Without spaces a character is a whole word, and a tone or voicing mark is all that tells it from another. */
const TELLING = new RegExp(String.raw`[${UNSPACED}\p{scx=Hiragana}]`, 'u');
/** The marks that many scripts share. */
const ACCENT = /\p{sc=Inherited}/u;
const foldedMarks = new Map<string, string>();
let collator: Intl.Collator | undefined;

/**
 * A mark stays only if it spells, as the vowel signs of India do. Unicode's collation knows which: it gives accents,
 * the points of Hebrew and Arabic and the like no weight as letters. English has its rules unchanged.
 */
function foldMark(mark: string): string {
  let folded = foldedMarks.get(mark);
  if (folded === undefined) {
    collator ??= new Intl.Collator('en', { sensitivity: 'base' });
    const spells = TELLING.test(mark) || (!ACCENT.test(mark) && collator.compare(`x${mark}`, 'x') !== 0);
    folded = spells ? mark : '';
    foldedMarks.set(mark, folded);
  }
  return folded;
}

/** Text without letter case, invisible characters, or accents and their like in any script. */
export function fold(text: string): string {
  if (!/[^ -~]/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(INVISIBLE, '')
    .replace(/[\p{M}\p{Lm}]/gu, foldMark)
    .replace(/[ßςıłøđæœ’]/g, (char) => SAME[char] ?? char);
}

/** The folded words of a text. */
export function wordsOf(text: string): string[] {
  if (/[^ -~]|[+#]/.test(text)) return (text.match(WORD) ?? []).map(fold).filter(Boolean);
  return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
}
