/** Chooses the sections of a page that answer a query best, and what is shown of each. */
import type { Reading } from './corpus.js';
import { HEADINGS } from './fields.js';
import { matchOf, type Page } from './match.js';
import type { Section } from './messages.js';
import { nameKey } from './names.js';
import type { Query } from './query.js';
import { bestPlace, marked, type Passage, sliceOf, snippetOf } from './snippet.js';

const MOST_SECTIONS = 3;
const NOTHING: Passage = { text: '', ids: new Uint32Array(), starts: new Uint32Array() };

/** A heading with the text up to the next. The top of the page has no id, and the title for its heading. */
interface Stretch {
  id: string | undefined;
  heading: Passage;
  body: Passage;
  /** The offset of the body in the content. */
  from: number;
}

const fieldOf = ({ fields }: Page, name: string): Passage | undefined => fields.find((field) => field.name === name);

function stretchesOf(page: Page): Stretch[] {
  const { headings = [], starts = [], title } = page.entry;
  const content = fieldOf(page, 'content') ?? NOTHING;
  const stretch = (id: string | undefined, heading: Passage, from: number, next: number): Stretch => {
    return { id, heading, from, body: sliceOf(content, from, starts[next] ?? content.text.length) };
  };
  const under = page.headings.map((heading, i) =>
    stretch(headings[i]?.id, heading, (starts[i] as number) + heading.text.length + 1, i + 1),
  );
  const top = stretch(undefined, fieldOf(page, 'title') ?? NOTHING, 0, 0);
  const [first] = under;
  if (!first || headings[0]?.level !== 'h1' || first.heading.text !== title) return [top, ...under];
  // A first heading that repeats the title is the top too. What stands before it, such as a date, seldom matters.
  return [{ ...first, id: undefined }, ...under.slice(1), top];
}

const countBits = (bits: number): number => bits.toString(2).replaceAll('0', '').length;

/** What a stretch is ranked by, the weightiest first. A term in the page's title counts for all of them. */
function meritsOf({ heading, body }: Stretch, query: Query, key: string, inTitle: number): number[] {
  const [own, all] = [matchOf([heading], query), matchOf([heading, body], query)];
  const isNamed = own.closeness >= 0 && nameKey(heading.text) === key;
  return [
    Number(isNamed) + Number(heading.text === query.text),
    all.seen === 0 ? 0 : countBits(all.seen | inTitle),
    all.closeness >= 0 && own.closeness === all.closeness ? all.closeness * 2 + 1 : all.closeness * 2,
    own.closeness >= 0 ? own.phrase - heading.ids.length / 100 : all.phrase - 3,
    countBits(own.seen & ~inTitle),
    countBits(all.seen),
    all.counts.flat().reduce((sum, count) => sum + count, 0),
  ];
}

function sectionOf(page: Page, { id, heading, body }: Stretch, query: Query): Section {
  // The top of the page also stands for the fields that are not in its text.
  const others = page.fields.filter(({ name }) => id === undefined && !['title', 'content', HEADINGS].includes(name));
  // If the heading has the whole query, the page opens there, and the snippet is what the visitor then sees.
  const searched = matchOf([heading], query).closeness >= 0 ? [] : [body, ...others];
  const matching = searched.find((passage) => bestPlace(passage, query) !== undefined);
  const opening = fieldOf(page, 'description') ?? (body.text === '' ? fieldOf(page, 'content') : body);
  const shown = matching ?? (id === undefined ? opening : body) ?? NOTHING;
  return {
    id,
    heading: id === undefined ? undefined : marked(heading, query),
    snippet: snippetOf(shown, query, (matching && bestPlace(matching, query)) ?? 0),
    term: query.spelledAsIn([heading.ids, shown.ids]),
  };
}

/** `from` is the offset in the content at which the text of the best section begins. */
export function readingOf(page: Page, query: Query): Reading & { from: number } {
  const { entry } = page;
  const title = fieldOf(page, 'title');
  const [key, inTitle] = [nameKey(query.text), matchOf([title ?? NOTHING], query)];
  const ranked = stretchesOf(page).map((stretch) => {
    const merits = meritsOf(stretch, query, key, inTitle.seen);
    // Short of a heading that is the query, a title that has all of it leads to the top.
    const isAboutIt = stretch.id === undefined && inTitle.closeness === matchOf(page.fields, query).closeness;
    return { stretch, isWhole: merits[1] === query.terms.length, merits: merits.toSpliced(1, 0, Number(isAboutIt)) };
  });
  ranked.sort((a, b) => a.merits.map((merit, i) => (b.merits[i] as number) - merit).find(Boolean) ?? 0);
  const [best, ...rest] = ranked.map(({ stretch }) => stretch) as [Stretch, ...Stretch[]];
  const further = rest.filter(({ id }, i) => id !== undefined && ranked[i + 1]?.isWhole);
  const sections = [best, ...further].slice(0, MOST_SECTIONS).map((stretch) => sectionOf(page, stretch, query));
  return {
    result: { url: entry.url, lang: entry.lang, title: title ? marked(title, query) : [entry.title], sections },
    isLiteral: best.heading.text === query.text,
    from: best.from,
  };
}
