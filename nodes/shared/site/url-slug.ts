import { slug } from '../text/slug.js';

/** Symbols, with the joiners, skin tones and tags that make one emoji of several. */
const SYMBOL = /[\p{So}\p{Extended_Pictographic}\p{Emoji_Modifier}\u{e0020}-\u{e007f}]|\u200d/gu;

/** A name as a part of a URL. One without a letter or digit keeps its emoji. */
export const urlSlug = (name: string): string => slug(name) || (name.match(SYMBOL) ?? []).join('');
