/** What all rules about order have in common. */
import type { Edit, Entry } from '../tree/entry.js';
import type { Pair, Place } from './places.js';
import type { Traits } from './traits.js';

/** `words.ts` says what each means. */
export type Kind =
  | 'missed'
  | 'wrapped'
  | 'skipped'
  | 'url'
  | 'unmoved'
  | 'removed'
  | 'unfinished'
  | 'made'
  | 'renamed'
  | 'quoted'
  | 'copied'
  | 'value'
  | 'unrendered';

export interface Finding {
  kind: Kind;
  /** A key or a pattern. */
  name?: string;
  /** The source of the file that it affects. */
  file?: string;
  /** The other files that it rests on, or `true` where these are not known. */
  on?: string[] | true;
  /** A still later node has put it right. */
  isMended?: boolean;
}

/** One way in which two steps can stand in the wrong order. */
export interface Rule {
  /** The files that it is about: those that the later step edits or makes, or that the earlier one edits. */
  about: 'edited' | 'made' | 'edited earlier';
  /**
   * False if no file can have a finding. Else `true`, or as text all that `find` takes from the steps as a whole:
   * when that changes, every file is looked at again.
   */
  suspects(pair: Pair, traits: Traits): boolean | string;
  find(pair: Pair, id: string, traits: Traits): Finding[];
}

export const sourceOf = (entry: Entry): string => entry.origin ?? entry.source;

/** `name` is a key, with dots for one below the top of data, or `path`. */
export const foresees = ({ recipe }: Place, name: string): boolean =>
  recipe.foresees.some((each) => name === each || name.startsWith(`${each}.`));

/**
 * The file as a step got it, and the edit that leaves it the same file. Copies are other files.
 * The file may have to be loaded, so an edit that fails `test` gives nothing.
 */
export function changeBy(
  { step, input }: Place,
  id: string,
  test: (edit: Edit) => unknown,
): { before: Entry; edit: Edit } | undefined {
  const edits = step.patch.edited.get(id)?.edits;
  const edit = edits && (edits.find(({ path }) => path === undefined) ?? edits[0]);
  const before = edit && test(edit) ? input.own(id) : undefined;
  return before && edit && { before, edit };
}

/** Places a finding at the file that `result` of the earlier step worked on, or else at the one that it `read`. */
export function at({ early }: Pair, result: string, read: Entry): Pick<Finding, 'file' | 'on'> {
  const own = early.step.head.kind === 'each' ? early.input.own(result) : undefined;
  return own ? { file: sourceOf(own), on: [result] } : { file: sourceOf(read), on: true };
}
