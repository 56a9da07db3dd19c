/**
 * Lightning CSS drops `color: red` before `color: var(--ink)` for any targets, although a plugin put it there for browsers
 * without variables. It keeps a property that it does not know, so the first letter is moved out of the alphabet meanwhile.
 */
const FALLBACK = /(?<=[{;]\s{0,200})[a-z](?=([a-z-]+)\s*:[^;{}]*;\s*[a-z]\1\s*:[^;{}]*\bvar\()/g;
const HIDDEN = /[\uf761-\uf77a](?=[a-z-]+:)/g;
/** Into the block for private use. */
const SHIFT = 0xf700;

export function hideFallbacks(css: string): string {
  return css.replace(FALLBACK, (letter) => String.fromCharCode(letter.charCodeAt(0) + SHIFT));
}

export function showFallbacks(css: string): string {
  return css.replace(HIDDEN, (letter) => String.fromCharCode(letter.charCodeAt(0) - SHIFT));
}
