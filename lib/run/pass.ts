import type { Delta } from '../tree/delta.js';
import type { Author } from '../tree/entry.js';
import type { Tree } from '../tree/tree.js';
import { CAUSES } from './cause.js';
import type { Journal } from './journal.js';
import type { World } from './read.js';
import type { ReadPool } from './scope.js';
import type { Step, StepHead } from './step.js';
import { type Emitter, StepUpdate } from './step-update.js';

/** Enough to tell why a callback has to run. It then looks for all. */
const FEW_JOBS = 20;

/** What a node starts from. */
export interface Start {
  readonly author: Author;
  /** Its inputs as they are now. */
  readonly world: World;
  /** How each differs from the one that `steps` were made for. */
  readonly deltas: readonly (Delta | undefined)[];
  readonly steps: readonly Step[];
  /** Whether the same code made `steps`, so that their results may be used. */
  readonly trusted: boolean;
  readonly journal: Journal;
}

/** Carries a tree, and how it has changed, through the steps of a node. */
export class Pass {
  readonly steps: Step[] = [];
  /** The tree before each step, and the one after the last. */
  readonly trees: Tree[];
  #delta: Delta | undefined;
  #emitter: Emitter | undefined;

  constructor(private readonly start: Start) {
    this.trees = start.world.trees.slice(0, 1);
    this.#delta = start.deltas[0];
  }

  /** Passes the changes on without the callback, if that would have nothing to do. Else gives why it has. */
  static withoutCallback(start: Start): Pass | string {
    const pass = new Pass(start);
    for (const { head } of start.steps) {
      const update = pass.begin(head, true);
      update.plan('', FEW_JOBS);
      if (update.cause !== undefined) return update.cause;
      if (head.isWhole && !pass.#delta?.isEmpty) return CAUSES.input;
      pass.end(update);
    }
    return pass;
  }

  get tree(): Tree {
    return this.trees.at(-1) as Tree;
  }

  /** The inputs of the next step. */
  get world(): World {
    const { world } = this.start;
    return { ...world, trees: world.trees.with(0, this.tree) };
  }

  /** How the tree differs from the one that the node made before, once all steps are done. */
  get delta(): Delta | undefined {
    return this.steps.length === this.start.steps.length ? this.#delta : undefined;
  }

  /** The step that was in the place of the next one. */
  get counterpart(): Step | undefined {
    return this.start.steps[this.steps.length];
  }

  /** Without `reuse`, every result of the step is made anew. */
  begin(head: Pick<StepHead, 'kind' | 'context' | 'pattern'>, reuse: boolean): StepUpdate {
    const { author, deltas, trusted, journal } = this.start;
    const before = this.counterpart?.head.kind === head.kind ? this.counterpart : undefined;
    const holds = reuse && trusted && before?.head.context === head.context;
    const incoming = { world: this.world, deltas: deltas.with(0, this.#delta), emitter: this.#emitter, journal };
    return new StepUpdate(head, before, holds, incoming, author);
  }

  end(update: StepUpdate, pool?: ReadPool): void {
    const { step, tree, delta, changedKeys, saved } = update.finish(pool);
    this.steps.push(step);
    this.trees.push(tree);
    this.#delta = delta;
    if (step.head.kind !== 'code') this.#emitter = { step, changedKeys, saved };
  }
}
