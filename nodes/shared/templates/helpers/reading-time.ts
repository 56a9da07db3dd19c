import { BuildError } from 'brocsmith';
import { isRecord } from '../../reading/key-path.js';
import type { Helper } from '../engine.js';

const UNREAD = /<!--[\s\S]*?(?:-->|$)|<(script|style|svg)\b[\s\S]*?(?:<\/\1>|$)/gi;
/** Scripts without spaces between words, and how many of their characters take as long to read as a word. */
const UNSPACED: readonly [RegExp, number][] = [
  [/[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}]+/gu, 2],
  [/[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+/gu, 5],
];

/** One pass that makes no strings, since every post of a site goes through it. */
function spacedWords(html: string): number {
  let words = 0;
  let inWord = false;
  for (let at = 0; at < html.length; at++) {
    const code = html.charCodeAt(at);
    if (code <= 32 || code === 160) inWord = false;
    else if (code === 60 && /[a-z/!]/i.test(html.charAt(at + 1))) {
      const end = html.indexOf('>', at);
      if (end < 0) break;
      // Minified HTML has no space between its blocks.
      if (html.charCodeAt(end + 1) === 60) inWord = false;
      at = end;
    } else if (!inWord) {
      inWord = true;
      words++;
    }
  }
  return words;
}

function wordsIn(html: string): number {
  let text = html.replace(UNREAD, ' ');
  let words = 0;
  if (/[\u0e00-\u109f\u1780-\u17ff\u2e80-\uffef]/.test(text)) {
    text = text.replace(/<[a-z/!][^<>]*>/gi, ' ');
    for (const [script, perWord] of UNSPACED) {
      text = text.replace(script, (run) => {
        words += [...run].length / perWord;
        return ' ';
      });
    }
  }
  return words + spacedWords(text);
}

/** `readingTime contents wordsPerMinute=250`: the whole minutes that it takes to read a text, or a page's body. */
export const readingTime: Helper = (_, text, speed) => {
  const perMinute = Number((isRecord(speed) ? speed.wordsPerMinute : speed) ?? 200);
  if (!(perMinute > 0)) throw new BuildError('wordsPerMinute must be a number above 0.');
  const html = isRecord(text) && 'contents' in text ? text.contents : text;
  return Math.max(1, Math.ceil(wordsIn(String(html ?? '')) / perMinute));
};
