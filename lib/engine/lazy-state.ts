import type { CacheRecord } from '../cache/cache.js';
import type { LazyWork } from '../graph/limits.js';
import { ancestorsOf, isUserCode } from '../graph/plan.js';
import { LazyStep, type Memory as StepMemory } from '../run/lazy-step.js';
import { withContents } from '../run/make.js';
import { Pass } from '../run/pass.js';
import type { Effort } from '../run/setting.js';
import type { StepUpdate } from '../run/step-update.js';
import { MANY_ITEMS } from '../threads/spread.js';
import { Delta } from '../tree/delta.js';
import { Revision } from '../tree/revision.js';
import type { Tree } from '../tree/tree.js';
import { type Memory, MetalState } from './metal-state.js';
import type { Round, Update } from './node-state.js';

/**
 * A lazy node. An update only finds out which results no longer hold, and gives a tree in which those are pending. They
 * are recorded as they are pulled, until the next build or until the cache is saved. What is pending then stays so.
 */
export class LazyState extends MetalState {
  step: LazyStep | undefined;
  /** The update that is still taking results, and what it started from. */
  #open: { update: StepUpdate; before: Memory | undefined } | undefined;

  override get record(): CacheRecord | undefined {
    this.commit();
    return super.record;
  }

  override async update(inputs: readonly Revision[], round: Round): Promise<Update> {
    this.commit();
    const before = this.recall(round);
    const start = this.startFrom(before, inputs);
    const { world, deltas } = start;
    const head = { kind: 'each', context: '', pattern: (this.recipe.lazy as LazyWork).pattern } as const;
    const update = await withContents(world.trees, this.settingFor(round), () => {
      const begun = new Pass(start).begin(head, true);
      begun.plan(this.causeOfAll(before));
      return begun;
    });
    round.signal.throwIfAborted();
    const { jobs } = update;
    const changed = start.trusted ? Delta.of(deltas.slice(0, 1)) : undefined;
    // Nobody has read a file that was pending already, unless an earlier process wrote it out and did not get to save that.
    const unread = this.memory?.steps[0]?.pending;
    for (const id of changed ? jobs.keys() : []) if (unread?.get(id) === undefined) changed?.ids.add(id);

    const isSame = jobs.size === 0 && changed?.isEmpty && this.inputs[0]?.tree === world.trees[0] && !unread?.size;
    if (!isSame) this.step = this.#stepFor(world.trees, { patch: update.step.patch, pending: jobs, recorder: update });
    const step = this.step as LazyStep;
    this.revision = Revision.after(before?.revision, step.tree, changed, isSame);
    this.inputs = inputs;
    this.#open = { update, before };
    const count = jobs.size;
    // Other threads can begin while this one goes on with paths and metadata.
    if (count >= MANY_ITEMS && !round.isUrgent && this.#isBeforeLongWait())
      step.pull(step.pending(), round, true).catch(() => {});
    // The time of the update itself is mostly that of lazy nodes before it, whose texts it compares.
    return { ...this.report(count > 0, () => count), ms: () => update.ms };
  }

  /** Does all files that are pending. */
  async settle(effort: Effort): Promise<void> {
    const open = this.#open;
    if (open) await this.step?.settle(effort);
    if (open === this.#open) this.commit();
  }

  /** Its tree for other inputs. Nothing of that is recorded. */
  preview(trees: readonly Tree[]): Tree {
    return this.#stepFor(trees, {}).tree;
  }

  #stepFor(trees: readonly Tree[], memory: Partial<StepMemory>): LazyStep {
    const { vertex, shared, calls } = this;
    const below = shared.vertices.filter((other) => ancestorsOf(other).has(vertex));
    // A user's node that reads every page in each process would have them all made again.
    const isTransient = this.recipe.lazy?.store === false && !shared.storesAll && !below.some(isUserCode);
    const isShared = below.flatMap(({ inputs }) => inputs).filter((input) => input === vertex).length > 1;
    // Its files are pulled in later builds too.
    const setting = this.settingFor({ signal: shared.closing, progress() {} });
    return new LazyStep({ trees, disk: shared.disk, calls }, setting, { ...memory, isTransient, isShared });
  }

  /** Whether its text is kept, and a node follows that works on paths and metadata. */
  #isBeforeLongWait(): boolean {
    const isStored = (step: LazyStep | undefined): boolean =>
      !step || (step.work.store !== false && isStored(step.before));
    const next = this.shared.vertices.filter(({ inputs }) => inputs[0] === this.vertex).map(({ node }) => node.recipe);
    const rewrites = this.recipe.lazy?.text === true || this.step?.before !== undefined;
    return (
      rewrites &&
      isStored(this.step) &&
      next.some((recipe) => recipe.kind !== 'metal' || !(recipe.lazy ?? recipe.writes))
    );
  }

  /** Lets go early of what its work took, if a later node has pulled all its files. */
  commitIfDone(): void {
    if (this.shared.seals && this.#open?.update.jobs.size === 0 && !this.step?.underway) this.commit();
  }

  /** Ends the taking of results. */
  commit(): void {
    if (!this.#open || !this.step) return;
    const { update, before } = this.#open;
    const { step } = update.finish(this.step.stopRecording());
    this.#open = undefined;
    this.remember(before, { steps: [step], trees: [this.inputs[0]?.tree as Tree, this.step.tree] });
  }
}
