/** Rules about files that come, go and move. */
import type { Entry } from '../tree/entry.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { Tree } from '../tree/tree.js';
import { Link } from '../tree/value.js';
import { nameOf, type Pair, type Place } from './places.js';
import { filesMadeBy, hasSiteUrl, notesUrl, printOf, readersOf, urlAt } from './readings.js';
import { at, changeBy, type Finding, foresees, type Rule, sourceOf } from './rule.js';
import { type Traits, typeOf } from './traits.js';

/** A pattern that a step worked on or listed. */
interface Search {
  name: string;
  matches: (path: string) => boolean;
  foundNothing: boolean;
}

const searches = new WeakMap<Place, Search[][]>();

function searchesBy(place: Place, slot: number): Search[] {
  const bySlot = searches.get(place) ?? [];
  if (bySlot[slot]) return bySlot[slot];
  const { step } = place;
  const { pattern } = step.head;
  const listed = step.reads.ofTree(slot, 'list').filter((read) => step.keysOf(read).length > 0);
  const all = listed.map(({ subject, value }): [Pattern, boolean] => [
    JSON.parse(subject),
    value === Tree.empty.list('**').hash,
  ]);
  if (pattern !== undefined && slot === 0) all.push([pattern, step.results.size === 0]);
  bySlot[slot] = all
    .map(([each, foundNothing]) => ({ name: [each].flat().join(', '), matches: matcher(each), foundNothing }))
    .filter(({ name }) => name !== '**')
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  searches.set(place, bySlot);
  return bySlot[slot];
}

const summaryOf = (all: readonly Search[]): string => all.map((each) => `${each.name} ${each.foundNothing}`).join();

function moveBy(place: Place, id: string): { before: Entry; path: string } | undefined {
  const change = changeBy(place, id, ({ path }) => path);
  return change && { before: change.before, path: change.edit.path as string };
}

/** A file without metadata is an asset, a partial or the like. */
const isPage = ({ meta }: Entry): boolean => meta.keys.length > 0;

const moves = (place: Place, traits: Traits): boolean => traits.of(place, 'does').has('moves');

/** The earlier step passed over a file that the later one gives a name for its pattern. */
export const skipped: Rule = {
  about: 'edited',
  suspects: ({ early, late, slot, isRepeated }, traits) =>
    !isRepeated && moves(late, traits) && !foresees(early, 'path') && summaryOf(searchesBy(early, slot)),
  find({ early, late, slot }, id) {
    if (early.choosing.some(({ results }) => results.get(id))) return [];
    const { before, path } = moveBy(late, id) ?? {};
    if (!before || !path) return [];
    return searchesBy(early, slot).flatMap(({ name, matches, foundNothing }): Finding[] => {
      // A pattern that tells files apart by where they were written is as it should be.
      if (!foundNothing && typeOf(path) === typeOf(before.path)) return [];
      const seen = !matches(before.path) && matches(path) && early.world[slot]?.own(id);
      return seen && !matches(seen.path) ? [{ kind: 'skipped', name, file: sourceOf(before) }] : [];
    });
  },
};

/** The later step found no file for its pattern, since the earlier one had renamed them. */
export const renamed: Rule = {
  about: 'edited earlier',
  suspects({ early, late, slot, isInLine, isRepeated }, traits) {
    if (slot > 0 || !isInLine || isRepeated || foresees(late, 'path') || !moves(early, traits)) return false;
    // A node that warns may have said so itself.
    if (late.step.warnings.size > 0 || late.choosing.some(({ results }) => results.size > 0)) return false;
    return summaryOf(searchesBy(late, 0).filter(({ foundNothing }) => foundNothing));
  },
  find({ early, late }, id) {
    const { before, path } = moveBy(early, id) ?? {};
    if (!before || !path) return [];
    return searchesBy(late, 0).flatMap(({ name, matches, foundNothing }): Finding[] =>
      foundNothing && matches(before.path) && !matches(path) && late.input.own(id)
        ? [{ kind: 'renamed', name, file: sourceOf(before) }]
        : [],
    );
  },
};

/** The types of file that a step sums up in files of another type, as a sitemap does with pages. */
function summedUp({ early, slot, isInLine }: Pair, traits: Traits): string[] {
  if (slot > 0 || !isInLine || early.step.head.kind !== 'each' || early.step.emitted.size === 0) return [];
  const made = early.rest.flatMap((place) => [...traits.of(place, 'makes').keys()]);
  return made.length > 0 ? [...traits.of(early, 'emits').keys()].filter((type) => !made.includes(type)) : [];
}

/** What the earlier step does with files of some types, which one that is made later goes without. */
interface Treatment {
  /** Any file of these types is missed. */
  any: string[];
  /** Only a page is, which unlike a finished file has metadata. */
  pages: string[];
  /** The keys by which a file can say that it wants none of it: those that the step reads, and its name. */
  keys: string[];
}

const treatments = new WeakMap<Pair, Treatment>();

function treatmentBy(pair: Pair, traits: Traits): Treatment | undefined {
  const { early, slot, isInLine } = pair;
  if (slot > 0 || !isInLine || early.step.head.kind !== 'each') return undefined;
  const { needs } = early.recipe;
  const finished = needs ? traits.of(early, needs === 'final' ? 'changes' : 'rewrites').keys() : [];
  const any = [...summedUp(pair, traits), ...finished].sort();
  const pages = [...traits.of(early, 'renders').keys()].sort();
  if (any.length + pages.length === 0) return undefined;
  return { any, pages, keys: [nameOf(early.node.vertex), ...traits.of(early, 'readsOwn').keys()].sort() };
}

function goesWithout({ early }: Pair, { any, pages, keys }: Treatment, { path, meta }: Entry): boolean {
  const type = typeOf(path);
  if (!(any.includes(type) || (meta.keys.length > 0 && pages.includes(type)))) return false;
  // A file that says no to anything, as the stub of a redirect does, is finished.
  const declines = meta.keys.some((key) => meta.get(key) === false && (early.recipe.needs || keys.includes(key)));
  return !declines && matcher(early.step.head.pattern ?? [])(path);
}

/** The later step makes files like those that the earlier one worked on, or looked for in vain. */
export const made: Rule = {
  about: 'made',
  suspects(pair, traits) {
    const { created, parents } = pair.late.step.patch;
    if (created.size + parents.size === 0 || pair.isRepeated || foresees(pair.early, 'path')) return false;
    const treatment = treatmentBy(pair, traits);
    if (treatment) treatments.set(pair, treatment);
    const vain = summaryOf(searchesBy(pair.early, pair.slot).filter(({ foundNothing }) => foundNothing));
    return treatment ? JSON.stringify([treatment, pair.early.step.head.pattern, vain]) : vain;
  },
  find(pair, id) {
    const { early, late, slot, within } = pair;
    const isCopy = late.step.patch.parents.get(id) !== undefined;
    const file = isCopy ? late.made.own(id) : late.step.patch.created.get(id);
    if (!file || !within.every((pattern) => matcher(pattern)(file.path))) return [];
    const treatment = treatments.get(pair);
    // A copy has all that was done to its original.
    const left = isCopy && treatment ? { ...treatment, pages: [], any: summedOnly(early, treatment) } : treatment;
    if (left && goesWithout(pair, left, file)) return [{ kind: 'made', file: file.path }];
    if (isCopy || !isPage(file) || file.meta.get(nameOf(early.node.vertex)) === false) return [];
    return searchesBy(early, slot).flatMap(({ name, matches, foundNothing }): Finding[] =>
      foundNothing && matches(file.path) ? [{ kind: 'skipped', name, file: file.path }] : [],
    );
  },
};

const summedOnly = ({ recipe }: Place, { any }: Treatment): string[] => (recipe.needs === 'whole' ? [] : any);

function mayPrint({ early }: Pair, traits: Traits): boolean {
  const { patch, emitted } = early.step;
  if (patch.created.size + emitted.size > 0 || traits.hasUrlsInData(early)) return true;
  const does = traits.of(early, 'does');
  return ['wraps', 'rewrites', 'renders'].some((each) => does.has(each)) || traits.of(early, 'notes').size > 0;
}

/** The results of the earlier step that wrote the URL of `before`, each with the file that holds it, if one does. */
function printsOfUrl(pair: Pair, before: Entry, traits: Traits): { result: string; holder?: string }[] {
  const { early, slot } = pair;
  const [url, inData] = [urlAt(before), traits.hasUrlsInData(early)];
  const results = url === '/' ? [] : readersOf(pair, before.id, () => true);
  if (results.length === 0 || early.world[slot]?.find(before.id)?.path !== before.path) return [];
  return results.flatMap((result) => {
    const print = printOf(early, result, before.id, url, (text) => hasSiteUrl(early.input, text, url));
    if (print) return { result, holder: print.holder };
    return notesUrl(early, result, before.id, url, inData) ? { result } : [];
  });
}

/** The earlier step printed the URL of a page that the later one moves. */
export const moved: Rule = {
  about: 'edited',
  suspects: (pair, traits) => moves(pair.late, traits) && !foresees(pair.early, 'path') && mayPrint(pair, traits),
  find(pair, id, traits) {
    const { late, last } = pair;
    const { before, path } = moveBy(late, id) ?? {};
    if (!before || !path || urlAt(late.made.own(id) ?? before) === urlAt(before)) return [];
    return printsOfUrl(pair, before, traits).flatMap(({ result, holder }): Finding | [] => {
      const { file, on } = at(pair, result, before);
      // Where a stored URL ends up is not known. That of an asset is mended there by whoever moves it.
      if (holder === undefined) return isPage(before) ? { kind: 'url', file, on } : [];
      const site = last.trees.at(-1) as Tree;
      const published = site.own(holder)?.content;
      const isMended = !(published?.isText && hasSiteUrl(site, published, urlAt(before)));
      // The later step cannot go first if it renders the very text that the earlier one writes.
      const move = moveBy(late, holder);
      const isRendered = move && typeOf(move.path) !== typeOf(move.before.path);
      return { kind: isRendered ? 'unmoved' : 'url', file, on: on === true || [result, holder], isMended };
    });
  },
};

/** Whether a result made new files, or gave the file its neighbours, by what it read in that file's metadata. */
function listersOf(pair: Pair, before: Entry): string[] {
  const { early } = pair;
  const hasNeighbours = early.step.patch.edited
    .get(before.id)
    ?.edits.some(({ meta }) => Object.values(meta?.fields ?? {}).some((value) => value instanceof Link));
  return readersOf(pair, before.id, (read) => read.keys.some((key) => before.meta.has(key))).filter(
    (result) => result !== before.id && (hasNeighbours || filesMadeBy(early, result).length > 0),
  );
}

/** The earlier step listed a page that the later one removes. */
export const removed: Rule = {
  about: 'edited',
  suspects: (pair, traits) =>
    traits.of(pair.late, 'does').has('removes') &&
    !foresees(pair.early, 'path') &&
    `of ${summedUp(pair, traits).sort()}`,
  find(pair, id, traits) {
    const { early, late } = pair;
    const before = late.step.patch.edited.get(id)?.edits.length === 0 ? late.input.own(id) : undefined;
    if (!before || !isPage(before)) return [];
    const [file, seen] = [sourceOf(before), early.input.own(id)];
    if (seen && summedUp(pair, traits).includes(typeOf(seen.path)) && early.step.results.get(id)?.emits.length)
      return [{ kind: 'removed', file }];
    const printers = printsOfUrl(pair, before, traits).flatMap(({ result }) => (result === id ? [] : result));
    return printers.length + listersOf(pair, before).length > 0 ? [{ kind: 'removed', file, on: true }] : [];
  },
};
