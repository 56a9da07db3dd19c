/** What counts as a word, and which spellings are the same. Searching and highlighting must agree on both. */

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const SINGLE = String.raw`[${UNSPACED}\p{Extended_Pictographic}]`;
const LETTER = String.raw`[\p{L}\p{M}\p{N}]`;

/** In scripts without spaces each character is a word. `C`, `C++` and `C#` are three words. */
export const WORD = new RegExp(
  String.raw`${SINGLE}\p{M}*|(?:[a-zA-Z\d]|(?!${SINGLE})${LETTER})+(?:(?:\+\+|#)(?!${LETTER}))?`,
  'gu',
);

const STANDS_ALONE = new RegExp(`^${SINGLE}`, 'u');

/** Whether a word is one character of a script without spaces. */
export const isUnspaced = (word: string): boolean => STANDS_ALONE.test(word);

/** A word of this length is also found inside others, as in compounds. A shorter one must begin them. */
export const INFIX_LENGTH = 4;

const SAME: Record<string, string> = { ß: 'ss', ς: 'σ', ı: 'i', ł: 'l', ø: 'o', đ: 'd', æ: 'ae', œ: 'oe', '’': "'" };

/** Text without letter case, accents, or the vowel marks of Hebrew and Arabic. */
export function fold(text: string): string {
  if (!/[^ -~]/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f\u05b0-\u05bd\u064b-\u0652]|\ufe0f/g, '')
    .replace(/[ßςıłøđæœ’]/g, (char) => SAME[char] ?? char);
}

/** The folded words of a text. */
export const wordsOf = (text: string): string[] => (text.match(WORD) ?? []).map(fold).filter(Boolean);
