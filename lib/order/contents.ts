/** Rules about contents. To read what a later node wraps or edits is what a pipeline is for, so these are narrow. */
import { readsText } from '../run/aspects.js';
import type { Content } from '../tree/content.js';
import { bodyOf } from '../tree/entry.js';
import type { Pair } from './places.js';
import { filesMadeBy, hasText, readersOf } from './readings.js';
import { changeBy, type Finding, foresees, type Rule, sourceOf } from './rule.js';
import { changesText, TEXT, typeOf } from './traits.js';

/** The earlier step has said that it `needs` files whole or final, and the later one wraps or changes them. */
export const unfinished: Rule = {
  about: 'edited',
  suspects({ early, late, isRepeated }, traits) {
    const { needs } = early.recipe;
    if (!needs || isRepeated) return false;
    return needs === 'final' ? late.step.patch.edited.size > 0 : traits.of(late, 'does').has('wraps');
  },
  find(pair, id) {
    const { early, late } = pair;
    const edits = late.step.patch.edited.get(id)?.edits;
    const isSpoilt =
      early.recipe.needs === 'final'
        ? edits && !edits.some((edit) => edit.path === undefined && !changesText(edit) && !edit.later)
        : edits?.some(({ wraps }) => wraps);
    const before = isSpoilt ? late.input.own(id) : undefined;
    if (!before) return [];
    const wasUsed = early.step.head.kind === 'each' && pair.slot === 0 && early.step.results.get(id) !== undefined;
    return wasUsed ? [{ kind: 'unfinished', file: sourceOf(before) }] : [];
  },
};

/** The earlier step wrapped a page that the later one renders to another type, layout and all. */
export const wrapped: Rule = {
  about: 'edited',
  suspects: ({ early, late, slot, isInLine }, traits) =>
    slot === 0 && isInLine && traits.of(late, 'does').has('renders') && traits.of(early, 'does').has('wraps'),
  find({ early, late }, id) {
    const change = changeBy(early, id, ({ wraps }) => wraps) && changeBy(late, id, changesText);
    if (change?.edit.path === undefined) return [];
    const isRendered = typeOf(change.edit.path) !== typeOf(change.before.path);
    return isRendered ? [{ kind: 'wrapped', file: sourceOf(change.before) }] : [];
  },
};

/** Paths are left out: a copy may spell them otherwise, and a later node may mend them in all places. */
const wordsOf = (text: string): string[] => text.split(/[\s<>"]+/).filter((word) => word !== '' && !word.includes('/'));

const PLACEHOLDER = /\{[{%][^{}]*[}%]\}/g;

const NO_WORDS: ReadonlySet<string> = new Set();
const placeholders = new WeakMap<Content, ReadonlySet<string>>();

/** Each earlier step asks this of every page, and few pages have any, so those are not decoded. */
function placeholderWords(body: Content): ReadonlySet<string> {
  const known = placeholders.get(body);
  if (known) return known;
  const bytes = body.bytes;
  const hasAny = bytes.includes('{{') || bytes.includes('{%');
  const words = hasAny ? new Set(body.text.match(PLACEHOLDER)?.flatMap(wordsOf)) : NO_WORDS;
  placeholders.set(body, words);
  return words;
}

/** The metadata that the earlier step gave a file, in which nearly all words are from `text`. */
function quotesIn(
  { early, late, slot }: Pair,
  id: string,
  words: ReadonlySet<string>,
): [key: string, words: string[]][] {
  const edit = slot === 0 ? changeBy(early, id, ({ meta }) => meta)?.edit : undefined;
  if (!edit?.meta || edit.path !== undefined) return [];
  return Object.entries(edit.meta.fields).flatMap(([key, value]): [string, string[]][] => {
    if (typeof value !== 'string' || foresees(early, key)) return [];
    if (late.made.own(id)?.meta.get(key) !== value) return [];
    const quoted = wordsOf(value);
    // A step that also edits the text may have taken the value out of it, and a few words are in both by chance.
    const isCopy =
      quoted.filter((word) => words.has(word)).length >= Math.max(changesText(edit) ? 6 : 1, quoted.length * 0.8);
    return isCopy ? [[key, quoted]] : [];
  });
}

/** The earlier step copied text to metadata or a new file, and the later one changes it in the page alone. */
export const quoted: Rule = {
  about: 'edited',
  suspects({ early, late, isInLine }, traits) {
    if (!isInLine || late.recipe.needs || !traits.of(late, 'does').has('rewrites')) return false;
    if (early.step.patch.created.size === 0 && !traits.of(early, 'does').has('sets')) return false;
    return traits.of(early, 'readsOwn').has(TEXT) || traits.of(early, 'readsOthers').has(TEXT);
  },
  find(pair, id) {
    const { early, late } = pair;
    const change = changeBy(late, id, (edit) => changesText(edit) && edit.path === undefined && !edit.wraps);
    if (!change?.before.content.isText) return [];
    const { before } = change;
    // A page in its layout is polished in many ways that no copy needs. Only a placeholder must not be left in one.
    const body = bodyOf(before);
    const open = body && placeholderWords(body);
    if (open?.size === 0) return [];
    const readers = readersOf(pair, id, readsText);
    const now = readers.length > 0 ? late.made.own(id)?.content : undefined;
    if (!now?.isText) return [];
    const words = new Set(wordsOf((body ?? before.content).text));
    const isLost = (word: string): boolean => (open ?? words).has(word) && !now.text.includes(word);
    const file = sourceOf(before);
    const found = quotesIn(pair, id, words).flatMap(([name, copy]): Finding[] =>
      copy.some(isLost) ? [{ kind: 'quoted', name, file, on: true }] : [],
    );
    const copies = readers.flatMap((result) => filesMadeBy(early, result)).filter(({ holder }) => holder !== id);
    const lost = copies.length > 0 ? [...words].filter(isLost) : [];
    const isCopied =
      lost.length > 0 && copies.some(({ text }) => lost.every((word) => hasText(text, word) || /[&']/.test(word)));
    return isCopied ? [...found, { kind: 'copied', file, on: true }] : found;
  },
};
