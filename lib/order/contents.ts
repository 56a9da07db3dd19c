/** Rules about contents. To read what a later node wraps or edits is what a pipeline is for, so these are narrow. */
import { TEXT } from '../run/summary.js';
import { bodyOf, type Edit, type Entry } from '../tree/entry.js';
import {
  editedBy,
  editsOf,
  filesMadeBy,
  givenTo,
  isRenamed,
  isStored,
  movedBy,
  onChange,
  readersOf,
  search,
} from './evidence.js';
import { type DoneStep, foresees, type Pair } from './stages.js';
import type { Finding } from './words.js';

const wraps = (edits: readonly Edit[]): boolean => edits.some((edit) => edit.wraps);
const leavesNoneAsItIs = (edits: readonly Edit[]): boolean =>
  edits.every(({ path, content, later }) => path ?? content ?? later);

/** The earlier stage has said that it `needs` files whole or final, and the later stage wraps or changes them. */
export function unfinished({ early, stage: { needs }, late, slot, isRepeated }: Pair): Finding[] {
  const { head, results } = early.step;
  if (!needs || isRepeated || slot > 0 || head.kind !== 'each') return [];
  return (needs === 'final' ? (['changes', 'removes'] as const) : (['wraps'] as const)).flatMap((verb) =>
    search(editedBy(late.main, verb, needs === 'final' ? leavesNoneAsItIs : wraps), (id) => {
      const file = results.get(id) && early.input.own(id);
      return file ? [{ kind: 'unfinished', file }] : [];
    }),
  );
}

/** The earlier step wrapped a page that the later stage renders to another type, layout and all. */
export function wrapped({ early, late, isInLine }: Pair): Finding[] {
  if (!isInLine || !late.does('rewrites') || !early.all('wraps').some((type) => late.all('renames').includes(type)))
    return [];
  const find = onChange(late.main, (file, after) =>
    isRenamed(file, after) && wraps(editsOf(early, file.id) ?? []) ? [{ kind: 'wrapped', file }] : [],
  );
  return search(movedBy(late.main), find);
}

/** Paths are left out: a copy may spell them otherwise, and a later node may mend them in all places. */
const wordsOf = (text: string): string[] => text.split(/[\s<>"]+/).filter((word) => word !== '' && !word.includes('/'));

const TEMPLATE_TAG = /\{[{%][^{}]*[}%]\}/g;

/** The copies that the earlier step made of words which `later` took out of a page. */
function staleCopies(pair: Pair, later: DoneStep, file: Entry, after: Entry): Finding[] {
  const { early } = pair;
  const readers = readersOf(pair, file.id, (keys) => keys.includes(TEXT));
  const text = (readers.length > 0 && after.content.isText && givenTo(pair, later, file.id)) || '';
  // A page in its layout is polished in many ways that no copy needs. Only a template tag must not be left in one.
  const watched = bodyOf(file) ? (text.match(TEMPLATE_TAG) ?? []).join(' ') : text;
  const now = watched && after.content.text;
  const lost = [...new Set(wordsOf(watched))].filter((word) => !now.includes(word));
  if (lost.length === 0) return [];
  const [words, [edit] = []] = [new Set(wordsOf(text)), editsOf(early, file.id)];
  const found = Object.entries((!edit?.path && edit?.meta?.fields) || {}).flatMap(([name, value]): Finding | [] => {
    if (typeof value !== 'string' || foresees(early, name) || after.meta.get(name) !== value) return [];
    const copy = wordsOf(value);
    // A step that also edits the text may have taken the value out of it, and a few words are in both by chance.
    const isCopy = copy.filter((word) => words.has(word)).length >= Math.max(edit?.content ? 6 : 1, copy.length * 0.8);
    return isCopy && copy.some((word) => lost.includes(word)) ? { kind: 'quoted', name, file } : [];
  });
  const hasAll = (copy: string): boolean => lost.every((word) => copy.includes(word) || /[&']/.test(word));
  return readers.some((result) => filesMadeBy(early, result).some(hasAll))
    ? [...found, { kind: 'copied', file }]
    : found;
}

/** The earlier step copied text to metadata or a new file, and the later stage changes it in the page alone. */
export function quoted(pair: Pair): Finding[] {
  const { early, late, isInLine } = pair;
  if (!isInLine || late.needs || late.does('renames') || !late.does('rewrites') || !early.does('sets', 'makes'))
    return [];
  // A step that reads no key, and sets some as it edits the text, has taken them out of that, as `frontMatter` does.
  const parses = early.does('rewrites') && early.all('reads').every((key) => key.startsWith('('));
  if (parses || !early.all('reads', 'consults').includes(TEXT)) return [];
  return late.main.filter(isStored).flatMap((later) => {
    const files = editedBy([later], 'rewrites', (edits) =>
      edits.some((edit) => edit.content && !edit.path && !edit.wraps),
    );
    const find = onChange([later], (before, after) => staleCopies(pair, later, before, after));
    return search(files, find);
  });
}
