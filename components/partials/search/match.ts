/** How a page whose text is at hand matches a query. */
import { type Entry, type Field, HEADINGS, textsOf } from './fields.js';
import type { Query } from './query.js';
import { closenessOf, IN_A_ROW, SCATTERED, VERBATIM } from './ranking.js';
import type { Passage } from './snippet.js';
import type { Vocabulary } from './vocabulary.js';

export interface PageField extends Field, Passage {}

export interface Page {
  entry: Entry;
  /** Those that are not empty. */
  fields: PageField[];
  headings: Passage[];
}

export interface Match {
  /** For each text, how often it has each term. */
  counts: number[][];
  /** The terms that the texts have, as bits. */
  seen: number;
  /** That of the term which they have least closely. It is -1 if they lack one, or have joined ones only apart. */
  closeness: number;
  phrase: number;
}

export function pageOf(entry: Entry, fields: readonly Field[], vocabulary: Vocabulary): Page {
  const passage = (text: string): Passage => ({ text, ...vocabulary.spell(text) });
  const spelled = textsOf(entry, fields).flatMap((text, i) =>
    text === '' ? [] : [{ ...(fields[i] as Field), ...passage(text) }],
  );
  return { entry, fields: spelled, headings: (entry.headings ?? []).map(({ title }) => passage(title)) };
}

export function matchOf(texts: readonly Pick<Passage, 'ids'>[], { terms, bits, likeness, all, joined }: Query): Match {
  const last = 1 << (terms.length - 1);
  // `paired` are the joined terms that come straight after all of their run.
  let [paired, phrase] = [0, SCATTERED];
  /** For each closeness, the terms that are there at least so closely. */
  const seen = [0, 0, 0];
  const counts = texts.map(({ ids }) => {
    const inText = terms.map(() => 0);
    // A bit of `row` is set if the terms up to that one end at this word.
    let [before, run, row, exactRow] = [0, 0, 0, 0];
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at] as number;
      const own = bits[id] as number;
      if ((own | before) === 0) continue;
      for (let level = closenessOf(likeness[id] as number); level >= 0; level--)
        seen[level] = (seen[level] as number) | own;
      run = ((run << 1) | ~joined) & own;
      paired |= run;
      before = own;
      row = ((row << 1) | 1) & own;
      exactRow = likeness[id] === 1 ? ((exactRow << 1) | 1) & own : 0;
      if (row & last) phrase = Math.max(phrase, exactRow & last ? VERBATIM : IN_A_ROW);
      for (let rest = own; rest !== 0; rest &= rest - 1) {
        const term = 31 - Math.clz32(rest & -rest);
        inText[term] = (inText[term] as number) + (likeness[id] as number);
      }
    }
    return inText;
  });
  return {
    counts,
    seen: seen[0] as number,
    closeness: (joined & ~paired) === 0 ? seen.lastIndexOf(all) : -1,
    phrase: terms.length > 1 ? phrase : SCATTERED,
  };
}

/** The prominence of the title or of one heading, if it has the whole query as closely as the page does. */
export function prominenceOf({ fields, headings }: Page, query: Query, closeness: number): number {
  const holds = (text: Passage): boolean => matchOf([text], query).closeness >= closeness;
  const holding = fields.filter(
    (field) => field.prominence > 0 && (field.name === HEADINGS ? headings.some(holds) : holds(field)),
  );
  return Math.max(0, ...holding.map(({ prominence }) => prominence));
}
