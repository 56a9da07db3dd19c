import type { Found, Offer } from '../cache/cache.js';
import { LiveSteps } from '../cache/live-steps.js';
import type { Steps } from '../cache/steps.js';
import { StoredSteps } from '../cache/stored-steps.js';
import type { MetalRecipe, Recipe, SourceRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { moduleVersion } from '../modules/code-version.js';
import { CAUSES, describeStale } from '../run/cause.js';
import { Check } from '../run/read.js';
import { Run, type RunResult } from '../run/run.js';
import type { Step } from '../run/step.js';
import { hash } from '../tree/hash.js';
import { isPlainUnion } from '../tree/merge.js';
import type { Tree } from '../tree/tree.js';
import { Outcome } from './outcome.js';
import { defer, replay } from './replay.js';
import { type Shortcut, takeShortcut } from './shortcut.js';
import type { Evaluation, Facilities, Round, Station } from './station.js';
import { filesOf, type Summary, summarise } from './summary.js';

type NodeRecipe = Exclude<Recipe, SourceRecipe>;

/** What the cache has at hand of a node: the hashes of its inputs and of its tree, with its summary. */
interface Head extends Summary {
  inputs: string[];
  outcome: string;
}

/** A node's last good result. */
class Memory {
  /** Whether the cache has it as it is. */
  saved = false;

  constructor(
    readonly inputs: readonly Outcome[],
    readonly outcome: Outcome,
    readonly summary: Summary,
    readonly record: Steps,
  ) {}
}

const treesOf = (inputs: readonly Outcome[]): Tree[] => inputs.map(({ tree }) => tree);

/** Which results in the cache are this node's. Nothing if they last for this process only. */
function keyOf({ node, label }: Vertex, recipe: NodeRecipe): string | undefined {
  if (recipe.kind !== 'metal') return hash(JSON.stringify([label, recipe]));
  if (recipe.cacheKey === undefined) return undefined;
  const { caller } = node.site;
  return hash(
    JSON.stringify([label, recipe.cacheKey, recipe.uses, String(recipe.callback), caller && moduleVersion(caller)]),
  );
}

/** A node that makes its tree from other trees. It does the least that gives what running it afresh would. */
export class NodeStation implements Station {
  readonly #key: string | undefined;
  #memory: Memory | undefined;
  #resource: { value: unknown; close(): unknown } | undefined;
  /** Counts runs, so that a poll that was overtaken by a later run is dropped. */
  #turn = 0;
  #busy = 0;

  constructor(
    readonly vertex: Vertex,
    readonly recipe: NodeRecipe,
    private readonly facilities: Facilities,
  ) {
    this.#key = facilities.cache && keyOf(vertex, recipe);
  }

  /** The inputs of the last good run, what it made of them, and how. */
  get last(): (Pick<Memory, 'inputs' | 'outcome'> & { steps(): readonly Step[] }) | undefined {
    const memory = this.#memory;
    return memory && { inputs: memory.inputs, outcome: memory.outcome, steps: () => memory.record.all() };
  }

  async evaluate(inputs: readonly Outcome[], round: Round): Promise<Evaluation> {
    const { recipe } = this;
    const memory = this.#memory;
    // Under a watcher, a node that is polled does not hold up every save.
    const volatile =
      recipe.kind === 'metal' && recipe.volatile && !(round.changed && recipe.pollInterval !== undefined);
    const found = memory || this.#key === undefined ? undefined : this.facilities.cache?.find<Head>(this.#key);
    const recalled = memory
      ? !volatile && (await this.#update(memory, inputs, round))
      : found && (await this.#recall(found, inputs, round));
    if (recalled) return recalled;

    const trees = treesOf(inputs);
    const next = (tree: Tree): Outcome => memory?.outcome.next(tree) ?? Outcome.of(tree);
    if (recipe.kind !== 'metal') {
      const tree = replay(this.vertex, trees, []);
      const tangled = recipe.kind !== 'split' && !isPlainUnion(recipe.kind, trees, tree);
      const summary = { warnings: [], outside: [], files: tree.entries.length, tangled };
      return this.#remember(new Memory(inputs, next(tree), summary, new LiveSteps([])), true, 0);
    }

    const record = memory?.record ?? (found && new StoredSteps(found.bodies));
    const previous = record?.all();
    let cause = volatile ? CAUSES.volatile : previous ? CAUSES.input : CAUSES.firstRun;
    if (!volatile && record && previous?.length === 1) {
      const world = { trees, disk: this.facilities.disk };
      const stale = new Check(world).firstStale((previous[0] as Step).reads);
      if (!stale) {
        // Nothing that the callback read has changed, so it would do the same again.
        const outcome = next(replay(this.vertex, trees, previous));
        return this.#remember(new Memory(inputs, outcome, memory?.summary ?? summarise(previous), record), false, 0);
      }
      cause = describeStale(stale, world);
    }

    const turn = ++this.#turn;
    // A volatile callback may hand `each` anything that it fetched, so no result of it carries over.
    const { tree, steps, processed } = await this.#run(trees, recipe.volatile ? [] : (previous ?? []), cause, round);
    round.signal.throwIfAborted();
    if (turn !== this.#turn && this.#memory) return this.#remember(this.#memory, false, 0);
    return this.#remember(
      new Memory(inputs, next(tree), summarise(steps), new LiveSteps(steps)),
      true,
      steps.length > 1 ? processed : filesOf(steps),
    );
  }

  /** Runs a volatile node again on the inputs that it last had. Tells whether its result changed. */
  async poll(round: Round): Promise<boolean> {
    const memory = this.#memory;
    if (!memory) return true;
    if (this.#busy > 0) return false;
    return (await this.evaluate(memory.inputs, round)).outcome !== memory.outcome;
  }

  close(): unknown {
    return this.#resource?.close();
  }

  offer(): Offer | undefined {
    const memory = this.#memory;
    if (this.#key === undefined) return undefined;
    return { key: this.#key, dirty: memory?.saved === false, make: () => memory && this.#pack(memory) };
  }

  #pack(memory: Memory): ReturnType<Offer['make']> {
    const { inputs, outcome, summary, record } = memory;
    const bodies = record.bodies();
    memory.saved = true;
    return bodies && { bodies, head: { ...summary, inputs: inputs.map((input) => input.hash), outcome: outcome.hash } };
  }

  /** The result from the cache, if the inputs are those that it was made for or differ in a few files only. */
  async #recall(
    { head, bodies }: Found<Head>,
    inputs: readonly Outcome[],
    round: Round,
  ): Promise<Evaluation | undefined> {
    const steps = new StoredSteps(bodies);
    const way = await this.#shortcut(inputs, head.inputs, head, steps, round);
    if (!way) return undefined;
    const outcome = Outcome.later(
      defer(this.vertex, inputs, steps, !head.tangled, round.watching),
      head.outcome,
      way.ids,
    );
    const memory = new Memory(inputs, outcome, head, steps);
    memory.saved = inputs.every((input, slot) => input.hash === head.inputs[slot]);
    return this.#remember(memory, way.processed > 0, way.processed);
  }

  /** The same for the result in memory. */
  async #update(memory: Memory, inputs: readonly Outcome[], round: Round): Promise<Evaluation | undefined> {
    const { outcome, summary, record } = memory;
    if (inputs.every((input, slot) => input === memory.inputs[slot])) {
      return this.#outsideHolds(summary) ? this.#remember(memory, false, 0) : undefined;
    }
    // Redoing only some files would mix two answers of a node that is polled.
    if (this.recipe.kind === 'metal' && this.recipe.volatile) return undefined;
    // A deferred tree is made from the steps, so it is due before they are amended.
    const { tree } = outcome;
    const way = await this.#shortcut(inputs, memory.inputs, summary, record, round);
    if (!way) return undefined;
    const whole = Outcome.later(defer(this.vertex, inputs, record, true, false), '');
    const edited = way.ids.flatMap((id) => whole.find(id) ?? []);
    return this.#remember(
      new Memory(inputs, outcome.next(tree.replacing(edited)), summary, record),
      way.processed > 0,
      way.processed,
    );
  }

  async #shortcut(
    inputs: readonly Outcome[],
    before: readonly (Outcome | string)[],
    summary: Summary,
    steps: Steps,
    round: Round,
  ): Promise<Shortcut | undefined> {
    const edited = inputs.map((input, slot) => input.since(before[slot] ?? ''));
    if (inputs.length !== before.length || !edited.every((ids) => ids !== undefined) || !this.#outsideHolds(summary))
      return undefined;
    if (summary.tangled && edited.some(({ size }) => size > 0)) return undefined;
    const run = async (trees: readonly Tree[]): Promise<RunResult> => {
      const result = await this.#run(trees, [], '', round);
      round.signal.throwIfAborted();
      return result;
    };
    const way = await takeShortcut({ vertex: this.vertex, inputs, edited, steps, disk: this.facilities.disk, run });
    if (!way) round.signal.throwIfAborted();
    return way;
  }

  #remember(memory: Memory, ran: boolean, processed: number): Evaluation {
    this.#memory = memory;
    const { warnings, files } = memory.summary;
    return { outcome: memory.outcome, warnings, ran, processed, reused: files - processed };
  }

  #outsideHolds({ outside }: Summary): boolean {
    return outside.every(([path, value]) => this.facilities.disk.observe(path) === value);
  }

  #run(trees: readonly Tree[], previous: readonly Step[], cause: string, round: Round): Promise<RunResult> {
    const { cwd, disk, workshop } = this.facilities;
    const { label } = this.vertex;
    const progress = (done: number, total: number): void => round.progress(label, done, total);
    const resource = <Value>(open: () => Value, close?: (value: Value) => unknown): Value =>
      this.#useResource(open, close);
    progress(0, 0);
    this.#busy++;
    const setting = { label, cwd, disk, workshop, cause, progress, resource, signal: round.signal };
    return new Run(this.recipe as MetalRecipe, trees, previous, setting).perform().finally(() => this.#busy--);
  }

  #useResource<Value>(open: () => Value, close?: (value: Value) => unknown): Value {
    if (!this.#resource) {
      const value = open();
      this.#resource = { value, close: () => close?.(value) };
    }
    return this.#resource.value as Value;
  }
}
