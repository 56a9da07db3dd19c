/** Makes what is made on demand, for a reader that has found it missing. */
import { availableParallelism } from 'node:os';
import { type Attempt, attempts, type Deferred, Unmade } from '../errors/unreliable.js';
import { type Content, LazyContent } from '../tree/content.js';
import type { Tree } from '../tree/tree.js';
import type { Effort, Setting } from './setting.js';

/** A lazy step, which does many files at once on all threads. */
export interface Batcher {
  pull(ids: readonly string[], effort: Effort): Promise<void>;
}

/** The work of a lazy step for one file. Any other work is a maker's. */
export interface FileWork extends Deferred {
  readonly step: Batcher;
  readonly id: string;
}

const isFileWork = (work: Deferred | undefined): work is FileWork => work !== undefined && 'step' in work;

/** Makes those of `contents` that are not at hand. Of several errors, the first file's wins. */
export async function makeAll(contents: Iterable<Content>, effort: Effort): Promise<void> {
  const [byStep, others]: [Map<Batcher, string[]>, Content[]] = [new Map(), []];
  for (const content of contents) {
    if (!(content instanceof LazyContent) || content.isAtHand()) continue;
    const { work } = content;
    if (!isFileWork(work)) others.push(content);
    else if (!byStep.get(work.step)?.push(work.id)) byStep.set(work.step, [work.id]);
  }
  for (const [step, ids] of byStep) await step.pull(ids, effort);
  const errors: unknown[] = [];
  let [next, done] = [0, 0];
  const lane = async (): Promise<void> => {
    while (next < others.length && errors.length === 0 && !effort.signal.aborted) {
      const at = next++;
      await others[at]?.make()?.catch((error) => {
        errors[at] = error;
      });
      effort.progress('making', ++done, others.length);
    }
  };
  if (others.length > 0) await Promise.all(Array.from({ length: availableParallelism() }, lane));
  effort.signal.throwIfAborted();
  for (const error of errors) if (error) throw error;
}

type Supplier = Effort & Partial<Pick<Setting, 'settleAbove'>>;

/** Makes what `unmade` is about, and all else of its kind in `trees`: text of lazy steps, or the work of makers. */
export async function supply(unmade: Unmade, trees: readonly Tree[], effort: Supplier): Promise<void> {
  const { work } = unmade;
  if (!work) throw unmade;
  if (trees.length > 0) {
    if (isFileWork(work)) await effort.settleAbove?.(effort, []);
    const contents = trees.flatMap(({ entries }) => entries.map(({ content }) => content));
    await makeAll(
      contents.filter(({ isText }) => isText === isFileWork(work)),
      effort,
    );
  }
  await work.make();
}

/** Runs `action`, and again whenever it has read something of `trees` that had to be made first. */
export async function withContents<Value>(
  trees: readonly Tree[],
  effort: Supplier,
  action: () => Value | Promise<Value>,
): Promise<Value> {
  for (let tries = 0; ; tries++) {
    const attempt: Attempt = {};
    try {
      const value = await attempts.run(attempt, action);
      if (!attempt.interrupted) return value;
      throw attempt.interrupted;
    } catch (error) {
      const cause = attempt.interrupted ?? error;
      if (!(cause instanceof Unmade)) throw cause;
      // Most readers need a file or two, or else nearly all.
      await supply(cause, tries === 2 || tries % 10 === 9 ? trees : [], effort);
    }
  }
}
