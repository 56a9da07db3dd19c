/**
 * The quick way through a node for a new process after a small edit. Loading a node's whole record and tree takes time
 * in line with the site, so this looks only at the files that differ and at those that read them. It gives up
 * whenever a file moves or anything else is out of the ordinary, and the law's test holds it to the plain way.
 */
import { PATCHED_STEP, type StoredSteps } from '../cache/stored-steps.js';
import type { Vertex } from '../graph/plan.js';
import { Check, type Read, type World } from '../run/read.js';
import type { RunResult } from '../run/run.js';
import type { Change, Step } from '../run/step.js';
import { byPath, type Entry } from '../tree/entry.js';
import type { Pattern } from '../tree/glob.js';
import { type Listing, Tree } from '../tree/tree.js';
import type { Outcome } from './outcome.js';
import { madeBy } from './replay.js';

/** With more files than this to redo, or in the patch, the plain way is as quick. */
export const FEW_FILES = 50;
const LARGEST_PATCH = 200;

/** A tree of which `each` sees only a few files, while every look-up goes to the whole. */
class Focus extends Tree {
  constructor(
    private readonly whole: Outcome,
    entries: readonly Entry[] = [],
    data = Tree.empty.data,
  ) {
    super(entries, data);
  }

  override find(id: string): Entry | undefined {
    return this.whole.find(id);
  }

  override get(path: string): Entry | undefined {
    return this.whole.tree.get(path);
  }

  override list(pattern: Pattern): Listing {
    return this.whole.tree.list(pattern);
  }
}

export interface Shortcut {
  stored: StoredSteps;
  /** The files of the node's tree that may differ. */
  ids: string[];
  processed: number;
}

export interface Attempt {
  vertex: Vertex;
  /** Each differs from the tree that `stored` was made for by its `delta` at most. */
  inputs: readonly Outcome[];
  stored: StoredSteps;
  disk: World['disk'];
  run(trees: readonly Tree[]): Promise<RunResult>;
}

const idsOf = (input: Outcome): string[] => [...(input.delta?.ids ?? [])];
const pathsOf = ({ edits }: Change): string => JSON.stringify(edits.map(({ path }) => path));

/** Whether the callback did nothing to files but call `each` once, and read nothing afterwards. */
function isSingleEach({ outline }: StoredSteps): boolean {
  const [before, , after] = outline;
  return (
    outline.length === 3 &&
    [before, after].every((step) => step?.changes === 0 && step.created.length === 0) &&
    after?.reads.length === 0
  );
}

/** Calls the callback for `files` alone. Gives its `each`, if that changed only contents and metadata. */
async function redo({ inputs, stored, run }: Attempt, files: Entry[]): Promise<Step | undefined> {
  const trees = inputs.map((input, slot) => new Focus(input, slot === 0 ? files : [], input.data));
  // An error is left for the plain way to report, as that knows which file fails first.
  const step = (await run(trees).catch(() => undefined))?.steps[PATCHED_STEP];
  if (!step || step.context !== stored.outline[PATCHED_STEP]?.context) return undefined;
  const isOrdinary = ({ id }: Entry): boolean => {
    const [before, now] = [stored.change(PATCHED_STEP, id), step.changes.get(id)];
    if (!before || !now || pathsOf(before) !== pathsOf(now)) return false;
    return before.warnings.length + now.warnings.length === 0 && now.reads.every(({ kind }) => kind !== 'disk');
  };
  return files.every(isOrdinary) ? step : undefined;
}

export async function takeShortcut(attempt: Attempt): Promise<Shortcut | undefined> {
  const { vertex, inputs, disk } = attempt;
  let { stored } = attempt;
  const edited = inputs.flatMap(idsOf);
  if (vertex.node.recipe.kind !== 'metal') return { stored, ids: edited, processed: 0 };
  if (edited.length > FEW_FILES || stored.patch.size > LARGEST_PATCH) return undefined;
  if (stored.outline.length > 1 && !isSingleEach(stored)) return undefined;

  const check = new Check({ trees: inputs.map((input) => new Focus(input)), disk });
  const holds = (read: Read): boolean =>
    read.kind !== 'file' || !inputs[read.slot]?.delta?.ids.has(read.subject) || read.holds(check);
  const readers = stored.readers(new Set(edited), holds, FEW_FILES);
  if (readers.callback || readers.files.size > FEW_FILES) return undefined;

  const input = inputs[0] as Outcome;
  const entriesOf = (ids: Iterable<string>): Entry[] => [...ids].flatMap((id) => input.find(id) ?? []);
  if (readers.files.size > 0) {
    const step = await redo(attempt, entriesOf(readers.files).sort(byPath));
    const patched = step && stored.patched(step);
    if (!patched) return undefined;
    stored = patched;
  }
  const step = stored.outline.length > 1 ? PATCHED_STEP : 0;
  const made = entriesOf([...idsOf(input), ...readers.files]).flatMap((entry) =>
    madeBy(stored, step, entry, vertex.label),
  );
  return { stored, ids: made.map(({ id }) => id), processed: readers.files.size };
}
