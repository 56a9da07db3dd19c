/**
 * The quick way through a node after a small edit. Checking every file of a node takes time in line with the site, so
 * this looks only at the files that differ and at those that read them. It gives up whenever a file moves or anything
 * else is out of the ordinary, and the law's test holds it to the plain way.
 */
import { EACH_STEP, type Steps } from '../cache/steps.js';
import type { Vertex } from '../graph/plan.js';
import { describeStale } from '../run/cause.js';
import { Check, type Read, type World } from '../run/read.js';
import type { RunResult } from '../run/run.js';
import { Change } from '../run/step.js';
import { byPath, type Entry } from '../tree/entry.js';
import type { Pattern } from '../tree/glob.js';
import { type Listing, Tree } from '../tree/tree.js';
import { FEW_FILES, type Outcome } from './outcome.js';
import { madeBy } from './replay.js';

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
  /** The files of the node's tree that may differ. */
  ids: string[];
  processed: number;
}

export interface Attempt {
  vertex: Vertex;
  inputs: readonly Outcome[];
  /** For each input, the files in which it differs from the tree that `steps` were made for. */
  edited: readonly ReadonlySet<string>[];
  /** They are amended if the attempt succeeds. */
  steps: Steps;
  disk: World['disk'];
  run(trees: readonly Tree[]): Promise<RunResult>;
}

const pathsOf = ({ edits }: Change): string => JSON.stringify(edits.map(({ path }) => path));

/** Whether the callback did nothing to files but call `each` once, and read nothing afterwards. */
function isSingleEach({ outline: [before, , after, ...more] }: Steps): boolean {
  return more.length === 0 && !before?.writes && !after?.writes && !after?.reads;
}

/** Calls the callback for `files` alone. Gives what became of them, if only contents and metadata changed. */
async function redo({ inputs, steps, run }: Attempt, files: Entry[]): Promise<ReadonlyMap<string, Change> | undefined> {
  const trees = inputs.map((input, slot) => new Focus(input, slot === 0 ? files : [], input.data));
  // An error is left for the plain way to report, as that knows which file fails first.
  const step = (await run(trees).catch(() => undefined))?.steps[EACH_STEP];
  if (!step || step.context !== steps.outline[EACH_STEP]?.context) return undefined;
  const isOrdinary = ({ id }: Entry): boolean => {
    const [before, now] = [steps.change(EACH_STEP, id), step.changes.get(id)];
    if (!before || !now || pathsOf(before) !== pathsOf(now)) return false;
    return before.warnings.length + now.warnings.length === 0 && now.reads.every(({ kind }) => kind !== 'disk');
  };
  return files.every(isOrdinary) ? step.changes : undefined;
}

export async function takeShortcut(attempt: Attempt): Promise<Shortcut | undefined> {
  const { vertex, inputs, edited, steps, disk } = attempt;
  const all = new Set(edited.flatMap((ids) => [...ids]));
  if (vertex.node.recipe.kind !== 'metal' || all.size === 0) return { ids: [...all], processed: 0 };
  const hasEach = steps.outline.length > 1;
  if (all.size > FEW_FILES || (hasEach && !isSingleEach(steps))) return undefined;

  const world = { trees: inputs.map((input) => new Focus(input)), disk };
  const check = new Check(world);
  const holds = (read: Read): boolean =>
    read.kind !== 'file' || !edited[read.slot]?.has(read.subject) || read.holds(check);
  const { callback, files } = steps.readers(all, holds, FEW_FILES);
  if (callback || files.size > FEW_FILES) return undefined;

  const entriesOf = (ids: Iterable<string>): Entry[] => [...ids].flatMap((id) => inputs[0]?.find(id) ?? []);
  if (files.size > 0) {
    const redone = await redo(attempt, entriesOf(files.keys()).sort(byPath));
    if (!redone) return undefined;
    const explained = [...redone].map(
      ([id, { edits, reads }]) =>
        [id, new Change(edits, reads, [], describeStale(files.get(id) as Read, world))] as const,
    );
    steps.amend(new Map(explained));
  }
  const made = entriesOf([...(edited[0] ?? []), ...files.keys()]).flatMap((entry) =>
    madeBy(steps, hasEach ? EACH_STEP : 0, entry, vertex.label),
  );
  return { ids: made.map(({ id }) => id), processed: files.size };
}
