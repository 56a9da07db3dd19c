/** The names in a page are its title and its headings. Visitors type them whole, so they are also looked up whole. */
import { wordsOf } from '../highlight/words.js';
import { type Entry, type Field, HEADINGS } from './fields.js';

/** A name without case, signs or spaces. A space stays between digits, since 1.10 is not 11.0. */
export const nameKey = (text: string): string =>
  wordsOf(text)
    .join(' ')
    .normalize()
    .replace(/(\d )(?=\d)| /g, '$1');

export const reversed = (key: string): string => [...key].reverse().join('');

/** The names of a page, each with the number of its field. */
export function namesOf(entry: Entry, fields: readonly Field[]): [text: string, field: number][] {
  return fields.flatMap(({ name, prominence }, i) => {
    if (prominence === 0) return [];
    const texts = name === HEADINGS ? (entry.headings ?? []).map(({ title }) => title) : [entry.title];
    return texts.map((text): [string, number] => [text, i]);
  });
}
