/** What happened to single files. The rules ask this only where the summaries of a pair give cause. */
import type { Read } from '../run/read.js';
import { keysIn, type Verb } from '../run/summary.js';
import { Content } from '../tree/content.js';
import { bodyOf, type Edit, type Entry } from '../tree/entry.js';
import { typeOf } from '../tree/path.js';
import type { Table } from '../tree/table.js';
import { type DoneStep, lineOf, type Pair } from './stages.js';
import type { Finding } from './words.js';

/** So many files are tried before a pair is let off. This bounds what a right order can cost in each build. */
const SAMPLE = 100;

function sampleOf(ids: Iterable<string>): string[] {
  const sample: string[] = [];
  for (const id of ids) if (sample.push(id) === SAMPLE) break;
  return sample;
}

type Find = (id: string) => Finding[];

/**
 * The findings for all of `files`, if there is any for the first of them or of `others`. Each list is sorted, so the
 * answer does not depend on earlier builds.
 */
export function search(files: () => Iterable<string>, find: Find, others: Iterable<string>[] = []): Finding[] {
  const sample = new Set([files(), ...others].flatMap(sampleOf));
  return [...sample].some((id) => find(id).length > 0) ? [...new Set(files())].flatMap(find) : [];
}

export function* rowsIn<Row>(table: Table<Row>, test: (row: Row) => unknown = () => true): Generator<string> {
  for (const [id, row] of table.sorted()) if (test(row)) yield id;
}

/** The files for which one of the steps has edits that pass `test`. A step whose summary lacks `verb` has none. */
export const editedBy = (steps: readonly DoneStep[], verb: Verb, test: (edits: readonly Edit[]) => unknown) =>
  function* (): Generator<string> {
    for (const { step, does } of steps) if (does(verb)) yield* rowsIn(step.patch.edited, ({ edits }) => test(edits));
  };

export const movedBy = (steps: readonly DoneStep[]) =>
  editedBy(steps, 'moves', (edits) => edits.some(({ path }) => path));

/** The files that the earlier step worked on, and those that it consulted. */
export const seenBy = ({ early: { step }, slot }: Pair): Iterable<string>[] => [
  rowsIn(step.results),
  step.filesRead(slot),
];

export const editsOf = ({ step }: DoneStep, id: string): readonly Edit[] | undefined =>
  step.patch.edited.get(id)?.edits;

/** Asks `find` about a file as the steps got it and as they left it, if they changed it and did not remove it. */
export function onChange(steps: readonly DoneStep[], find: (before: Entry, after: Entry) => Finding[]): Find {
  return (id) => {
    const editors = steps.filter((step) => editsOf(step, id));
    const [before, after] = [editors[0]?.input.own(id), editors.at(-1)?.output.own(id)];
    return before && after ? find(before, after) : [];
  };
}

export const isRenamed = (before: Entry, after: Entry): boolean => typeOf(before.path) !== typeOf(after.path);

/** A file without metadata is an asset, a partial or the like. */
export const isPage = ({ meta }: Entry): boolean => meta.keys.length > 0;

/** The results of the earlier step that read the file `id`, if the keys that they read pass `test`. */
export function readersOf({ early: { step }, slot }: Pair, id: string, test: (keys: string[]) => boolean): string[] {
  const passes = (read: Read | undefined): boolean => read?.aspects !== undefined && test(keysIn(read.aspects));
  const others = step.reads.of(slot, 'file', id).flatMap((read) => (passes(read) ? step.keysOf(read) : []));
  return slot === 0 && passes(step.results.get(id)?.own) ? [id, ...others] : others;
}

/** The file that a result worked on. Code has none of its own, so there it is the one that it read. */
export const fileOf = ({ step, input }: DoneStep, result: string, read: Entry): Entry =>
  (step.head.kind === 'each' && input.own(result)) || read;

/** The check never reads the text of a step with `store: false`, since that would have to be made again. */
export const isStored = ({ recipe }: DoneStep): boolean => recipe.lazy?.store !== false;

/** The text of a page as a step got it, without any layout. Nothing if that is not stored. */
export function givenTo({ site }: Pair, step: DoneStep, id: string): string | undefined {
  const all = site.flatMap(({ steps }) => steps);
  const above = all.slice(0, all.indexOf(step)).filter(({ vertex }) => lineOf(step.vertex).has(vertex));
  let isAtHand = true;
  for (const each of above) {
    const edit = editsOf(each, id)?.find(({ content }) => content);
    if (edit?.wraps) break;
    if (edit) isAtHand = isStored(each);
  }
  const file = isAtHand ? step.input.own(id) : undefined;
  return file?.content.isText ? (bodyOf(file) ?? file.content).text : undefined;
}

/** The texts of the new files of a result. */
export const filesMadeBy = ({ step }: DoneStep, result: string): string[] =>
  (step.results.get(result)?.created ?? []).flatMap((id) => {
    const content = step.patch.created.get(id)?.content;
    return content?.isText ? content.text : [];
  });

/** Whether a result wrote what `has` looks for into its file, which did not have that. Text that is not stored is taken to. */
export function printsInPage(pair: Pair, { id }: Entry, has: (text: string) => boolean): boolean {
  const { early } = pair;
  const content = editsOf(early, id)?.find((edit) => edit.content)?.content;
  return content?.isText === true && (!isStored(early) || (has(content.text) && !has(givenTo(pair, early, id) ?? '')));
}

/** Whether a result wrote what `has` looks for into a new file, or emitted it. */
export function printsElsewhere(early: DoneStep, result: string, has: (text: string) => boolean): boolean {
  const { results, emitted } = early.step;
  const bodies = (results.get(result)?.emits ?? []).map(
    ([key]) => emitted.get(JSON.stringify(key) + result)?.payload.body,
  );
  const texts = bodies.flatMap((body) => (body instanceof Content ? body.text : typeof body === 'string' ? body : []));
  return [...filesMadeBy(early, result), ...texts].some(has);
}
