/** What happened to single files. The rules ask this only where the summaries of a pair give cause. */
import { keysIn } from '../run/summary.js';
import { Content } from '../tree/content.js';
import { bodyOf, type Edit, type Entry } from '../tree/entry.js';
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

/**
 * The findings for all of `files`, if there is any for the first of them or of `others`. Each list is sorted, so the
 * answer does not depend on earlier builds.
 */
export function search(
  files: () => Iterable<string>,
  find: (id: string) => Finding[],
  ...others: Iterable<string>[]
): Finding[] {
  const sample = new Set([files(), ...others].flatMap(sampleOf));
  return [...sample].some((id) => find(id).length > 0) ? [...new Set(files())].flatMap(find) : [];
}

export function* rowsIn<Row>(table: Table<Row>, test: (row: Row) => unknown = () => true): Generator<string> {
  for (const [id, row] of table.sorted()) if (test(row)) yield id;
}

/** The files for which one of the steps has edits that pass `test`. */
export const editedBy = (steps: readonly DoneStep[], test: (edits: readonly Edit[]) => unknown) =>
  function* (): Generator<string> {
    for (const { step } of steps) yield* rowsIn(step.patch.edited, ({ edits }) => test(edits));
  };

/** The files that the earlier step worked on, and those that it consulted. */
export const seenBy = ({ early: { step }, slot }: Pair): Iterable<string>[] => [
  rowsIn(step.results),
  step.filesRead(slot),
];

export const editsOf = ({ step }: DoneStep, id: string): readonly Edit[] | undefined =>
  step.patch.edited.get(id)?.edits;

/** A file as the steps got it and as they left it, if they changed it and did not remove it. */
export function changeBy(steps: readonly DoneStep[], id: string): { before: Entry; after: Entry } | undefined {
  const editors = steps.filter((step) => editsOf(step, id));
  const [before, after] = [editors[0]?.input.own(id), editors.at(-1)?.output.own(id)];
  return before && after && { before, after };
}

export const sourceOf = (entry: Entry): string => entry.origin ?? entry.source;

/** A file without metadata is an asset, a partial or the like. */
export const isPage = ({ meta }: Entry): boolean => meta.keys.length > 0;

/** The results of the earlier step that read the file `id`, each with the keys that it read, if those pass `test`. */
export function readersOf(
  { early: { step }, slot }: Pair,
  id: string,
  test: (keys: string[]) => boolean,
): [result: string, keys: string[]][] {
  const own = slot === 0 && step.head.kind === 'each' ? step.results.get(id)?.own : undefined;
  return [...(own ? [own] : []), ...step.reads.ofFile(slot, id)].flatMap((read) => {
    const keys = read.aspects ? keysIn(read.aspects) : [];
    const results = test(keys) ? (read === own ? [id] : step.keysOf(read)) : [];
    return results.map((result): [string, string[]] => [result, keys]);
  });
}

/** The file that a result worked on. Code has none of its own, so there it is the one that it read. */
export const fileOf = ({ step, input }: DoneStep, result: string, read: Entry): Entry =>
  (step.head.kind === 'each' && input.own(result)) || read;

/** The check never reads the text of a step with `store: false`, since that would have to be made again. */
export const isStored = ({ recipe }: DoneStep): boolean => recipe.lazy?.store !== false;

/** The text of a page as a step got it, without any layout. Nothing if that is not stored. */
export function givenTo(step: DoneStep, id: string): string | undefined {
  const all = step.stage.site.flatMap(({ steps }) => steps);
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

/** Whether a result wrote what `has` looks for into its `file`, which did not have that. Text that is not stored is taken to. */
export function printsInPage(early: DoneStep, file: Entry, has: (text: string) => boolean): boolean {
  const content = editsOf(early, file.id)?.find((edit) => edit.content)?.content;
  return content?.isText === true && (!isStored(early) || (has(content.text) && !has(givenTo(early, file.id) ?? '')));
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
