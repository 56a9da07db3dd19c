import { WORD } from '../highlight/words.js';
import type { Marked } from './messages.js';
import type { Query } from './query.js';
import type { Spelled } from './vocabulary.js';

export interface Passage extends Spelled {
  text: string;
}

/** In characters: how much a snippet shows before its match, and in all. */
const [LEAD, LENGTH] = [60, 220];
/** Matches within so many words of each other show in one snippet. */
const NEAR = 16;
const WORD_HERE = new RegExp(WORD.source, 'uy');

/** The number of the first word that starts at an offset or after it. */
function wordAt(starts: Uint32Array, offset: number): number {
  let [low, high] = [0, starts.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((starts[middle] as number) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function sliceOf({ text, ids, starts }: Passage, from: number, to: number): Passage {
  const [first, end] = [wordAt(starts, from), wordAt(starts, to)];
  const shifted = starts.subarray(first, end).map((start) => start - from);
  return { text: text.slice(from, to).trimEnd(), ids: ids.subarray(first, end), starts: shifted };
}

/** The word at which the query is best seen: where most of its terms are together, best of all in a row. */
export function bestPlace({ ids }: Passage, { bits, likeness, terms }: Query): number | undefined {
  let best: { at: number; worth: number } | undefined;
  for (let at = 0; at < ids.length; at++) {
    if (bits[ids[at] as number] === 0) continue;
    let [seen, worth] = [0, 0];
    const reach = terms.length === 1 ? 1 : Math.max(NEAR, terms.length);
    for (let step = 0; step < reach && at + step < ids.length; step++) {
      const id = ids[at + step] as number;
      const own = bits[id] as number;
      if (own & ~seen) worth += 1 + (likeness[id] as number);
      if (step < terms.length && own & (1 << step)) worth += 1;
      seen |= own;
    }
    if (!best || worth > best.worth) best = { at, worth };
  }
  return best?.at;
}

/** The text between two offsets, with the words of the query marked. Words that only a space parts share a mark. */
export function marked({ text, ids, starts }: Passage, query: Query, from = 0, to = text.length): Marked {
  const pieces: Marked = [];
  let done = from;
  for (let at = 0; at < ids.length && (starts[at] as number) < to; at++) {
    const start = starts[at] as number;
    if (start < from || query.bits[ids[at] as number] === 0) continue;
    WORD_HERE.lastIndex = start;
    const [gap, word] = [text.slice(done, start), WORD_HERE.exec(text)?.[0] ?? ''];
    if (pieces.length > 0 && gap.trim() === '') pieces.push(`${pieces.pop()}${gap}${word}`);
    else pieces.push(gap, word);
    done = start + word.length;
  }
  return [...pieces, text.slice(done, to)];
}

/** A line or two around the word `at`, cut between words. */
export function snippetOf(passage: Passage, query: Query, at: number): Marked {
  const { text, starts } = passage;
  const match = starts[at] ?? 0;
  const from = match <= LEAD ? 0 : (starts[wordAt(starts, match - LEAD)] as number);
  const to = starts[wordAt(starts, from + LENGTH)] ?? text.length;
  const pieces = marked(passage, query, from, to);
  if (from > 0) pieces[0] = `… ${pieces[0]}`;
  if (to < text.length) pieces.push(`${pieces.pop()?.trimEnd()} …`);
  return pieces;
}
