/** Rules about pages that were listed or linked to, and then move or go. */
import { FILE, keysIn, PATH } from '../run/summary.js';
import type { Entry } from '../tree/entry.js';
import { ROOTED } from '../tree/meta.js';
import { servedAt, stemOf, typeOf, UNRENDERED, urlOf } from '../tree/path.js';
import { Link } from '../tree/value.js';
import {
  editedBy,
  editsOf,
  fileOf,
  filesMadeBy,
  isPage,
  movedBy,
  onChange,
  printsElsewhere,
  printsInPage,
  readersOf,
  search,
  seenBy,
} from './evidence.js';
import { summedUp } from './files.js';
import { type DoneStep, foresees, onwardFrom, type Pair } from './stages.js';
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

/** The results of the earlier step that wrote the URL of `page`: into text, or as text into metadata or data. */
function printersOf(pair: Pair, page: Entry): string[] {
  const [{ early, slot }, url] = [pair, urlAt(page)];
  if (url === '/' || early.inputs[slot]?.find(page.id)?.path !== page.path) return [];
  const has = (text: string): boolean => hasUrl(text, url);
  // Where a URL in metadata ends up is not known. That of an asset is mended there by whoever moves it.
  const notes = (text?: string): boolean => isPage(page) && text?.includes(`${ROOTED}${url.slice(1)}"`) === true;
  const own = slot === 0 ? early.step.results.get(page.id)?.own?.aspects : undefined;
  return [...(own ? [page.id] : []), ...readersOf(pair, page.id, (keys) => keys.includes(PATH))].filter((result) => {
    const file = fileOf(early, result, page);
    const asks = !own || result !== page.id || asksOwnUrl(early, keysIn(own));
    if (asks && printsInPage(pair, file, has)) return true;
    if (printsElsewhere(early, result, has)) return true;
    const isInMeta = editsOf(early, file.id)?.some(({ meta }) => notes(meta?.encoded));
    return isInMeta || (early.does('notes') && notes(early.step.patch.data?.encoded.text));
  });
}

/** A node such as `links` mends a URL by looking for the page that was written there. It must get all that holds the URL. */
function isMended({ early, stage, late, site }: Pair, page: Entry): boolean {
  const stem = stemOf(page.source);
  // It leaves full URLs alone, and whoever reads the site's address is likely to print those.
  const hasHost = early.step.reads
    .ofKind(0, 'data')
    .some((read) => read.subject === '["site","url"]' && early.step.isLive(read));
  if (hasHost || stage.needs || stemOf(page.path) !== stem) return false;
  const mends = (later: DoneStep): boolean =>
    later.does('rewrites') &&
    stage.all('makes').every((type) => later.all('rewrites').includes(type)) &&
    later.step.reads.of(0, 'stem', stem).some((read) => later.step.isLive(read));
  return onwardFrom(late, site).some(({ main }) => main.some(mends));
}

/** The earlier step printed the URL of a page that the later stage moves. */
export function moved(pair: Pair): Finding[] {
  const { early, stage, late, slot } = pair;
  // A stage that moves files of whole pages, as `fingerprint` does, mends the links to them.
  if (!late.does('moves') || late.needs || foresees(early, 'path')) return [];
  const wantsUrls = early.all('consults').includes(PATH) || asksOwnUrl(early, early.all('reads'));
  const mayPrint = early.does('makes', 'notes') || (early.does('emits') && stage.does('makes'));
  if (!mayPrint && !(wantsUrls && early.does('wraps', 'rewrites'))) return [];
  // Code may read only its other inputs, as `data` does.
  if (early.step.head.kind !== 'each' && early.step.filesRead(slot).next().done) return [];
  const find = onChange(late.main, (before, after) => {
    if (urlAt(after) === urlAt(before) || isMended(pair, before)) return [];
    return printersOf(pair, before).map((result) => {
      const file = fileOf(early, result, before);
      // The later stage cannot go first if it renders the very text that the earlier step writes.
      const isRendered = early.does('wraps', 'rewrites') && late.all('renames').includes(typeOf(file.path));
      return { kind: isRendered ? 'unmoved' : 'url', file };
    });
  });
  return search(movedBy(late.main), find, seenBy(pair));
}

/** The earlier step listed a page that the later stage removes. */
export function removed(pair: Pair): Finding[] {
  const { early, late } = pair;
  const removers = late.main.filter((step) => step.does('removes') && !step.recipe.needs);
  if (removers.length === 0 || foresees(early, 'path') || !(early.does('consults') || summedUp(pair).length > 0))
    return [];
  const files = editedBy(removers, 'removes', (edits) => edits.length === 0);
  return search(files, (id) => {
    const file = removers.find((step) => editsOf(step, id)?.length === 0)?.input.own(id);
    if (!file || !isPage(file)) return [];
    const type = typeOf(early.input.own(id)?.path ?? '');
    const isSummed = summedUp(pair).includes(type) && early.step.results.get(id)?.emits.length;
    // A result has listed it if it read its metadata, and then made new files or gave it its neighbours.
    const values = editsOf(early, id)?.flatMap(({ meta }) => Object.values(meta?.fields ?? {}));
    const listers = readersOf(pair, id, (keys) => keys.some((key) => file.meta.has(key))).filter(
      (result) => values?.some((value) => value instanceof Link) || filesMadeBy(early, result).length > 0,
    );
    const isListed = isSummed || [...listers, ...printersOf(pair, file)].some((result) => result !== id);
    return isListed ? [{ kind: 'removed', file }] : [];
  });
}
