/** A page whose text is at hand: how it matches a query, and what is shown of it. */
import { type Entry, type Field, textsOf } from './fields.js';
import type { Result } from './messages.js';
import type { Query } from './query.js';
import { IN_A_ROW, SCATTERED, VERBATIM } from './ranking.js';
import { bestPlace, marked, type Passage, snippetOf } from './snippet.js';
import type { Vocabulary } from './vocabulary.js';

export interface PageField extends Field, Passage {}

export interface Page {
  entry: Entry;
  /** Those that are not empty. */
  fields: PageField[];
}

export interface Match {
  /** For each field, how often it has each term. */
  counts: number[][];
  /** The terms that the page has, as bits. */
  seen: number;
  /** It has them all, and those that are joined in a row. */
  whole: boolean;
  phrase: number;
}

export function pageOf(entry: Entry, fields: readonly Field[], vocabulary: Vocabulary): Page {
  const spelled = textsOf(entry, fields).flatMap((text, i) =>
    text === '' ? [] : [{ ...(fields[i] as Field), text, ...vocabulary.spell(text) }],
  );
  return { entry, fields: spelled };
}

export function matchOf(page: Page, { terms, bits, likeness, all, joined }: Query): Match {
  const last = 1 << (terms.length - 1);
  // `paired` are the terms that it has straight after the one before.
  let [seen, paired, phrase] = [0, 0, SCATTERED];
  const counts = page.fields.map(({ ids }) => {
    const inField = terms.map(() => 0);
    // A bit of `row` is set if the terms up to that one end at this word.
    let [before, row, exactRow] = [0, 0, 0];
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at] as number;
      const own = bits[id] as number;
      if ((own | before) === 0) continue;
      seen |= own;
      paired |= (before << 1) & own;
      before = own;
      row = ((row << 1) | 1) & own;
      exactRow = likeness[id] === 1 ? ((exactRow << 1) | 1) & own : 0;
      if (row & last) phrase = Math.max(phrase, exactRow & last ? VERBATIM : IN_A_ROW);
      for (let rest = own; rest !== 0; rest &= rest - 1) {
        const term = 31 - Math.clz32(rest & -rest);
        inField[term] = (inField[term] as number) + (likeness[id] as number);
      }
    }
    return inField;
  });
  return {
    counts,
    seen,
    whole: seen === all && (joined & ~paired) === 0,
    phrase: terms.length > 1 ? phrase : SCATTERED,
  };
}

/** The last heading before an offset of the content, in which headings stand as plain text. */
function sectionAt({ headings = [], content, title }: Entry, offset: number): string | undefined {
  let [section, from]: [string | undefined, number] = [undefined, 0];
  for (const heading of headings) {
    const at = content.indexOf(heading.title, from);
    if (at < 0 || at > offset) break;
    [section, from] = [heading.title, at + heading.title.length];
  }
  return section === title ? undefined : section;
}

export function resultOf({ entry, fields }: Page, query: Query): Result {
  const named = (name: string): PageField | undefined => fields.find((field) => field.name === name);
  const [title, content] = [named('title'), named('content')];
  const others = fields.filter((field) => field !== title && field !== content);
  let shown = named('description') ?? content;
  let at: number | undefined;
  for (const field of content ? [content, ...others] : others) {
    at = bestPlace(field, query);
    if (at === undefined) continue;
    shown = field;
    break;
  }
  return {
    url: entry.url,
    lang: entry.lang,
    title: title ? marked(title, query) : [entry.title],
    section: content && shown === content ? sectionAt(entry, content.starts[at ?? 0] ?? 0) : undefined,
    snippet: shown ? snippetOf(shown, query, at ?? 0) : [],
    term: query.correctedFor(fields.map(({ ids }) => ids)),
  };
}
