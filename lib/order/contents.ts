/** Rules about contents. To read what a later node wraps or edits is what a pipeline is for, so these are narrow. */
import { TEXT } from '../run/summary.js';
import { bodyOf, type Edit } from '../tree/entry.js';
import { typeOf } from '../tree/path.js';
import {
  changeBy,
  editedBy,
  editsOf,
  filesMadeBy,
  givenTo,
  isStored,
  readersOf,
  search,
  sourceOf,
} from './evidence.js';
import type { Pair } from './stages.js';
import type { Finding } from './words.js';

const wraps = (edits: readonly Edit[]): boolean => edits.some((edit) => edit.wraps);
const leavesNoneAsItIs = (edits: readonly Edit[]): boolean =>
  edits.every(({ path, content, later }) => path ?? content ?? later);

/** The earlier step has said that it `needs` files whole or final, and the later stage wraps or changes them. */
export function unfinished({ early, late, slot, isRepeated }: Pair): Finding[] {
  const [{ needs }, { head, results }] = [early.recipe, early.step];
  if (!needs || isRepeated || slot > 0 || head.kind !== 'each') return [];
  return late.main
    .filter((step) => (needs === 'final' ? step.does('changes', 'removes') : step.does('wraps')))
    .flatMap((step) =>
      search(editedBy([step], needs === 'final' ? leavesNoneAsItIs : wraps), (id) => {
        const file = results.get(id) && step.input.own(id);
        return file ? [{ kind: 'unfinished', file: sourceOf(file) }] : [];
      }),
    );
}

/** The earlier step wrapped a page that the later stage renders to another type, layout and all. */
export function wrapped({ early, late, isInLine }: Pair): Finding[] {
  if (!isInLine || !early.does('wraps') || !late.does('rewrites')) return [];
  const renamers = late.main.filter((step) => step.all('renames').some((type) => early.all('wraps').includes(type)));
  return search(
    editedBy(renamers, (edits) => edits.some(({ path }) => path)),
    (id) => {
      const { before, after } = changeBy(late.main, id) ?? {};
      const isRendered = before && after && typeOf(before.path) !== typeOf(after.path);
      return isRendered && wraps(editsOf(early, id) ?? []) ? [{ kind: 'wrapped', file: sourceOf(before) }] : [];
    },
  );
}

/** Paths are left out: a copy may spell them otherwise, and a later node may mend them in all places. */
const wordsOf = (text: string): string[] => text.split(/[\s<>"]+/).filter((word) => word !== '' && !word.includes('/'));

const TEMPLATE_TAG = /\{[{%][^{}]*[}%]\}/g;

/** The earlier step copied text to metadata or a new file, and the later stage changes it in the page alone. */
export function quoted(pair: Pair): Finding[] {
  const { early, late, isInLine } = pair;
  if (!isInLine || late.needs || !late.does('rewrites') || !early.does('sets', 'makes')) return [];
  // A step that reads nothing but text, and sets keys as it edits that, has taken them out of it, as `frontMatter` does.
  const parses = early.does('rewrites') && early.all('reads').every((key) => key.startsWith('('));
  if (parses || !early.all('reads', 'consults').includes(TEXT)) return [];
  const rewriters = late.does('renames') ? [] : late.main.filter((step) => step.does('rewrites') && isStored(step));
  return rewriters.flatMap((later) =>
    search(
      editedBy([later], (edits) => edits.some((edit) => edit.content && !edit.path && !edit.wraps)),
      (id) => {
        const [readers, { before, after } = {}] = [
          readersOf(pair, id, (keys) => keys.includes(TEXT)),
          changeBy([later], id),
        ];
        const text = readers.length > 0 ? givenTo(later, id) : undefined;
        if (!before || !after?.content.isText || text === undefined) return [];
        // A page in its layout is polished in many ways that no copy needs. Only a template tag must not be left in one.
        const watched = bodyOf(before) ? (text.match(TEMPLATE_TAG) ?? []).join(' ') : text;
        const now = watched && after.content.text;
        const lost = [...new Set(wordsOf(watched))].filter((word) => !now.includes(word));
        if (lost.length === 0) return [];
        const [words, file, [edit] = []] = [new Set(wordsOf(text)), sourceOf(before), editsOf(early, id)];
        const found = Object.entries((!edit?.path && edit?.meta?.fields) || {}).flatMap(
          ([name, value]): Finding | [] => {
            const copy =
              typeof value === 'string' && !early.foresees(name) && after.meta.get(name) === value
                ? wordsOf(value)
                : [];
            // A step that also edits the text may have taken the value out of it, and a few words are in both by chance.
            const isCopy =
              copy.filter((word) => words.has(word)).length >= Math.max(edit?.content ? 6 : 1, copy.length * 0.8);
            return isCopy && copy.some((word) => lost.includes(word)) ? { kind: 'quoted', name, file } : [];
          },
        );
        const hasAll = (copy: string): boolean => lost.every((word) => copy.includes(word) || /[&']/.test(word));
        const isCopied = readers.some(([result]) => filesMadeBy(early, result).some(hasAll));
        return isCopied ? [...found, { kind: 'copied', file }] : found;
      },
    ),
  );
}
