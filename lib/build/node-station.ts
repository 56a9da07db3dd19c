import type { Found, Offer } from '../cache/cache.js';
import { packSteps } from '../cache/step-format.js';
import { StoredSteps } from '../cache/stored-steps.js';
import type { MetalRecipe, Recipe, SourceRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { moduleVersion } from '../modules/code-version.js';
import { describeStale } from '../run/cause.js';
import { Check } from '../run/read.js';
import { Run, type RunResult } from '../run/run.js';
import type { Step } from '../run/step.js';
import { hash } from '../tree/hash.js';
import { isPlainUnion } from '../tree/merge.js';
import type { Tree } from '../tree/tree.js';
import { Outcome } from './outcome.js';
import { defer, replay } from './replay.js';
import { takeShortcut } from './shortcut.js';
import type { Evaluation, Round, Site, Station } from './station.js';
import { filesOf, type Summary, summarise } from './summary.js';

type NodeRecipe = Exclude<Recipe, SourceRecipe>;

/** What the cache has at hand of a node: the hashes of its inputs and of its tree, with its summary. */
interface Head extends Summary {
  inputs: string;
  outcome: string;
  /** For a node that joins trees: whether they shared no path or identity. */
  plain: boolean;
}

/** A node's last good result. */
class Memory {
  /** Whether the cache has it as it is. */
  saved = false;

  constructor(
    readonly inputs: readonly Outcome[],
    readonly outcome: Outcome,
    readonly summary: Summary & { plain?: boolean },
    readonly record: readonly Step[] | StoredSteps,
  ) {}

  steps(): readonly Step[] {
    return this.record instanceof StoredSteps ? this.record.all() : this.record;
  }
}

const treesOf = (inputs: readonly Outcome[]): Tree[] => inputs.map(({ tree }) => tree);
const hashesOf = (inputs: readonly Outcome[]): string => inputs.map((input) => input.hash).join();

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
    private readonly site: Site,
  ) {
    this.#key = site.cache && keyOf(vertex, recipe);
  }

  /** The inputs of the last good run, what it made of them, and how. */
  get last(): Pick<Memory, 'inputs' | 'outcome' | 'summary' | 'steps'> | undefined {
    return this.#memory;
  }

  async evaluate(inputs: readonly Outcome[], round: Round): Promise<Evaluation> {
    const { recipe } = this;
    const memory = this.#memory;
    // Under a watcher, a node that is polled does not hold up every save.
    const volatile =
      recipe.kind === 'metal' && recipe.volatile && !(round.changed && recipe.pollInterval !== undefined);
    if (
      memory &&
      !volatile &&
      inputs.every((input, slot) => input === memory.inputs[slot]) &&
      this.#outsideHolds(memory.summary)
    ) {
      return this.#remember(memory, false, 0);
    }
    const found = memory || this.#key === undefined ? undefined : this.site.cache?.find<Head>(this.#key);
    const recalled = found && (await this.#recall(found, inputs, round));
    if (recalled) return recalled;

    const trees = treesOf(inputs);
    const next = (tree: Tree): Outcome => memory?.outcome.next(tree) ?? Outcome.of(tree);
    if (recipe.kind !== 'metal') {
      const tree = replay(this.vertex, trees, []);
      return this.#remember(
        new Memory(inputs, next(tree), { warnings: [], outside: [], files: tree.entries.length }, []),
        true,
        0,
      );
    }

    const previous = memory?.steps() ?? (found && new StoredSteps(found.bodies).all());
    let cause = volatile ? 'the node is volatile' : previous ? 'its input changed' : 'there was no earlier result';
    if (!volatile && previous?.length === 1) {
      const world = { trees, disk: this.site.disk };
      const stale = new Check(world).firstStale((previous[0] as Step).reads);
      if (!stale) {
        // Nothing that the callback read has changed, so it would do the same again.
        const outcome = next(replay(this.vertex, trees, previous));
        return this.#remember(new Memory(inputs, outcome, memory?.summary ?? summarise(previous), previous), false, 0);
      }
      cause = describeStale(stale, world);
    }

    const turn = ++this.#turn;
    // A volatile callback may hand `each` anything that it fetched, so no result of it carries over.
    const { tree, steps, processed } = await this.#run(trees, recipe.volatile ? [] : (previous ?? []), cause, round);
    round.signal.throwIfAborted();
    if (turn !== this.#turn && this.#memory) return this.#remember(this.#memory, false, 0);
    return this.#remember(
      new Memory(inputs, next(tree), summarise(steps), steps),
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
    const { kind } = this.recipe;
    memory.saved = true;
    const plain =
      summary.plain ?? ((kind === 'merge' || kind === 'rejoin') && isPlainUnion(kind, treesOf(inputs), outcome.tree));
    const head: Head = { ...summary, plain, inputs: hashesOf(inputs), outcome: outcome.hash };
    if (record instanceof StoredSteps) return { head, bodies: record.bodies };
    const body = packSteps(record);
    return body && { head, bodies: [body] };
  }

  /** The result from the cache, if the inputs are those that it was made for or differ in a few files only. */
  async #recall(
    { head, bodies }: Found<Head>,
    inputs: readonly Outcome[],
    round: Round,
  ): Promise<Evaluation | undefined> {
    const { vertex, site } = this;
    if (!this.#outsideHolds(head)) return undefined;
    const stored = new StoredSteps(bodies);
    const same = head.inputs === hashesOf(inputs);
    const joins = this.recipe.kind === 'merge' || this.recipe.kind === 'rejoin';
    const close =
      (head.plain || !joins) && head.inputs === inputs.map((input) => input.delta?.base ?? input.hash).join();
    const run = (trees: readonly Tree[]): Promise<RunResult> =>
      this.#run(trees, [], this.#causeOfShortcut(inputs), round);
    const way = same
      ? { stored, ids: [], processed: 0 }
      : close && (await takeShortcut({ vertex, inputs, stored, disk: site.disk, run }));
    if (!way) return undefined;
    const outcome = Outcome.later(defer(vertex, inputs, way.stored, head.plain, round.watching), head.outcome, way.ids);
    const memory = new Memory(inputs, outcome, head, way.stored);
    memory.saved = same;
    return this.#remember(memory, way.processed > 0, way.processed);
  }

  #causeOfShortcut(inputs: readonly Outcome[]): string {
    return `${inputs.flatMap(({ delta }) => [...(delta?.ids ?? [])]).join(' or ')} changed`;
  }

  #remember(memory: Memory, ran: boolean, processed: number): Evaluation {
    this.#memory = memory;
    const { warnings, files } = memory.summary;
    return { outcome: memory.outcome, warnings, ran, processed, reused: files - processed };
  }

  #outsideHolds({ outside }: Summary): boolean {
    return outside.every(([path, value]) => this.site.disk.observe(path) === value);
  }

  #run(trees: readonly Tree[], previous: readonly Step[], cause: string, round: Round): Promise<RunResult> {
    const { cwd, disk, workshop } = this.site;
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
