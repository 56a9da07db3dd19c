/** Rules about pages that were listed or linked to, and then move or go. */
import { FILE, PATH, ROOTED } from '../run/summary.js';
import type { Entry } from '../tree/entry.js';
import { servedAt, stemOf, typeOf, UNRENDERED, urlOf } from '../tree/path.js';
import { Link } from '../tree/value.js';
import {
  changeBy,
  editedBy,
  editsOf,
  fileOf,
  filesMadeBy,
  isPage,
  printsElsewhere,
  printsInPage,
  readersOf,
  search,
  seenBy,
  sourceOf,
} from './evidence.js';
import { movedBy, summedUp } from './files.js';
import type { DoneStep, Pair } from './stages.js';
import type { Finding } from './words.js';

/** The keys under which a page gives its URL. */
const URL_KEYS = ['url', 'urlPath', 'path'];

const urlAt = ({ path, meta }: Entry): string => urlOf(servedAt(path, meta.get(UNRENDERED)));

/** Every result reads the path of its own file, so only these reads show that it wanted that file's URL. */
const asksOwnUrl = ({ recipe }: DoneStep, keys: string[]): boolean =>
  keys.some((key) => URL_KEYS.includes(key) || (key === FILE && recipe.needs));

/** Whether `url` is in `text`, and not only as the start of a longer one. */
function hasUrl(text: string, url: string): boolean {
  for (let at = text.indexOf(url); at >= 0; at = text.indexOf(url, at + 1))
    if (!/[\w/.%~!*-]/.test(text.charAt(at + url.length))) return true;
  return false;
}

/** The files for which the earlier step wrote the URL of `page`: into text, or as text into metadata or data. */
function printersOf(pair: Pair, page: Entry): { result: string; file: Entry }[] {
  const { early, slot } = pair;
  const url = urlAt(page);
  if (url === '/' || early.world[slot]?.find(page.id)?.path !== page.path) return [];
  const has = (text: string): boolean => hasUrl(text, url);
  // Where a URL in metadata ends up is not known. That of an asset is mended there by whoever moves it.
  const notes = (text?: string): boolean => isPage(page) && text?.includes(`${ROOTED}${url.slice(1)}"`) === true;
  return readersOf(pair, page.id, (keys) => keys.includes(PATH)).flatMap(([result, keys]) => {
    const file = fileOf(early, result, page);
    const isPrinted =
      ((result !== page.id || asksOwnUrl(early, keys)) && printsInPage(early, file, has)) ||
      printsElsewhere(early, result, has) ||
      (early.does('notes') &&
        (editsOf(early, file.id)?.some(({ meta }) => notes(meta?.encoded)) ||
          notes(early.step.patch.data?.encoded.text)));
    return isPrinted ? { result, file } : [];
  });
}

/** A node such as `links` mends a URL by looking for the page that was written there. It must get all that holds the URL. */
function isMended({ early, late }: Pair, page: Entry): boolean {
  const stem = stemOf(page.source);
  // It leaves full URLs alone, and whoever reads the site's address is likely to print those.
  const hasHost = early.step.reads
    .ofTree(0, 'data')
    .some((read) => read.subject === '["site","url"]' && early.step.isLive(read));
  if (hasHost || early.stage.needs || stemOf(page.path) !== stem) return false;
  const mends = (later: DoneStep): boolean =>
    later.does('rewrites') &&
    early.stage.all('makes').every((type) => later.all('rewrites').includes(type)) &&
    later.step.reads.ofFile(0, stem, 'stem').some((read) => later.step.isLive(read));
  return late.onward.some(({ main }) => main.some(mends));
}

/** The earlier step printed the URL of a page that the later stage moves. */
export function moved(pair: Pair): Finding[] {
  const { early, late } = pair;
  // A stage that moves files of whole pages, as `fingerprint` does, mends the links to them.
  if (!late.does('moves') || late.needs || early.foresees('path')) return [];
  const wantsUrls = early.all('consults').includes(PATH) || asksOwnUrl(early, early.all('reads'));
  const mayPrint = early.does('makes', 'notes') || (early.does('emits') && early.stage.does('makes'));
  if (!mayPrint && !(wantsUrls && early.does('wraps', 'rewrites'))) return [];
  const find = (id: string): Finding[] => {
    const { before, after } = changeBy(late.main, id) ?? {};
    if (!before || !after || urlAt(after) === urlAt(before) || isMended(pair, before)) return [];
    return printersOf(pair, before).map(({ file }) => {
      // The later stage cannot go first if it renders the very text that the earlier step writes.
      const change = early.does('wraps', 'rewrites') ? changeBy(late.main, file.id) : undefined;
      const isRendered = change && typeOf(change.after.path) !== typeOf(change.before.path);
      return { kind: isRendered ? 'unmoved' : 'url', file: sourceOf(file) };
    });
  };
  return search(movedBy(late.main), find, ...seenBy(pair));
}

/** The earlier step listed a page that the later stage removes. */
export function removed(pair: Pair): Finding[] {
  const { early, late } = pair;
  const removers = late.main.filter((step) => step.does('removes') && !step.recipe.needs);
  if (removers.length === 0 || early.foresees('path') || !(early.does('consults') || summedUp(pair).length > 0))
    return [];
  return search(
    editedBy(removers, (edits) => edits.length === 0),
    (id) => {
      const page = removers.find((step) => editsOf(step, id)?.length === 0)?.input.own(id);
      if (!page || !isPage(page)) return [];
      const isSummed =
        summedUp(pair).includes(typeOf(early.input.own(id)?.path ?? '')) && early.step.results.get(id)?.emits.length;
      // A result has listed it if it read its metadata, and then made new files or gave it its neighbours.
      const hasNeighbours = editsOf(early, id)?.some(({ meta }) =>
        Object.values(meta?.fields ?? {}).some((value) => value instanceof Link),
      );
      const isListed = (): boolean =>
        printersOf(pair, page).some(({ result }) => result !== id) ||
        readersOf(pair, id, (keys) => keys.some((key) => page.meta.has(key))).some(
          ([result]) => result !== id && (hasNeighbours || filesMadeBy(early, result).length > 0),
        );
      return isSummed || isListed() ? [{ kind: 'removed', file: sourceOf(page) }] : [];
    },
  );
}
