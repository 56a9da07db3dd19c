import type { Found, Offer } from '../cache/cache.js';
import { packSteps, unpackSteps } from '../cache/step-format.js';
import type { MetalRecipe, Recipe, SourceRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { moduleVersion } from '../modules/code-version.js';
import { describeStale } from '../run/cause.js';
import { Check } from '../run/read.js';
import { Run } from '../run/run.js';
import { applyStep, forEachTrace, type Note, notesOf, type Step } from '../run/step.js';
import { matcher } from '../tree/glob.js';
import { hash } from '../tree/hash.js';
import { mergeTrees, rejoinTree, splitTree } from '../tree/merge.js';
import type { Tree } from '../tree/tree.js';
import { Outcome } from './outcome.js';
import type { Evaluation, Round, Site, Station } from './station.js';

type NodeRecipe = Exclude<Recipe, SourceRecipe>;

/** All that a build needs of a node whose inputs have not changed. */
interface Summary {
  warnings: readonly Note[];
  /** Files outside the trees that it read, with what it saw. */
  outside: [path: string, value: string][];
  /** How many files it works on. */
  files: number;
}

/** What the cache has at hand of a node: the hashes of its inputs and of its tree, with its summary. */
interface Head extends Summary {
  inputs: string;
  outcome: string;
}

interface Memory {
  inputs: readonly Outcome[];
  outcome: Outcome;
  summary: Summary;
  steps(): readonly Step[];
  saved: boolean;
}

interface Work {
  tree: Tree;
  steps: readonly Step[];
  ran: boolean;
  processed: number;
  reused: number;
}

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

function stepsOf(found: Found<Head>): () => readonly Step[] {
  let steps: Step[] | undefined;
  return () => {
    steps ??= unpackSteps(found.body());
    return steps;
  };
}

function summarise({ steps, processed, reused }: Work): Summary {
  const outside = new Map<string, [string, string]>();
  forEachTrace(steps, (trace) => {
    for (const read of trace.reads)
      if (read.kind === 'disk') outside.set(read.subject + read.value, [read.subject, read.value]);
  });
  return { warnings: steps.flatMap(notesOf), outside: [...outside.values()], files: processed + reused };
}

/** For a callback without `each`: the files that it read, changed or made. */
function filesOf({ reads, changes, created }: Step): number {
  const read = reads.filter(({ kind, slot, subject }) => kind === 'file' && slot === 0 && !changes.has(subject));
  return read.length + changes.size + created.length;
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
  get last(): Readonly<Omit<Memory, 'saved'>> | undefined {
    return this.#memory;
  }

  async evaluate(inputs: readonly Outcome[], round: Round): Promise<Evaluation> {
    const { recipe } = this;
    // Under a watcher, a node that is polled does not hold up every save.
    const volatile =
      recipe.kind === 'metal' && recipe.volatile && !(round.changed && recipe.pollInterval !== undefined);
    const memory = this.#memory;
    const found = memory || this.#key === undefined ? undefined : this.site.cache?.find<Head>(this.#key);
    if (found && found.head.inputs === hashesOf(inputs) && this.#outsideHolds(found.head)) {
      const steps = stepsOf(found);
      const outcome = Outcome.later(found.head.outcome, () =>
        this.#replay(
          inputs.map(({ tree }) => tree),
          steps(),
        ),
      );
      return this.#remember({ inputs, outcome, steps, summary: found.head, saved: true }, false, 0);
    }
    if (
      memory &&
      !volatile &&
      inputs.every((input, slot) => input === memory.inputs[slot]) &&
      this.#outsideHolds(memory.summary)
    ) {
      return this.#remember(memory, false, 0);
    }
    const trees = inputs.map(({ tree }) => tree);
    const previous = memory ? memory.steps() : found && stepsOf(found)();
    let work: Work;
    const turn = ++this.#turn;
    if (recipe.kind === 'metal') {
      this.#busy++;
      work = await this.#perform(recipe, trees, previous, volatile, round).finally(() => this.#busy--);
      if (turn !== this.#turn && this.#memory) return this.#remember(this.#memory, false, 0);
    } else {
      const tree = this.#replay(trees, []);
      work = { tree, steps: [], ran: true, processed: 0, reused: tree.entries.length };
    }
    round.signal.throwIfAborted();
    const { steps } = work;
    const outcome = memory ? memory.outcome.next(work.tree) : Outcome.of(work.tree);
    const summary = (!work.ran && memory?.summary) || summarise(work);
    return this.#remember({ inputs, outcome, summary, steps: constant(steps), saved: false }, work.ran, work.processed);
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
    return {
      key: this.#key,
      dirty: memory?.saved === false,
      make: () => {
        const body = memory && packSteps(memory.steps());
        if (!memory) return undefined;
        memory.saved = true;
        const head: Head = { ...memory.summary, inputs: hashesOf(memory.inputs), outcome: memory.outcome.hash };
        return body && { head, body };
      },
    };
  }

  #remember(memory: Memory, ran: boolean, processed: number): Evaluation {
    this.#memory = memory;
    const { warnings, files } = memory.summary;
    return { outcome: memory.outcome, warnings, ran, processed, reused: files - processed };
  }

  #outsideHolds({ outside }: Summary): boolean {
    return outside.every(([path, value]) => this.site.disk.observe(path) === value);
  }

  /** Makes the tree without calling any callback. */
  #replay(trees: readonly Tree[], steps: readonly Step[]): Tree {
    const { recipe } = this;
    const first = trees[0] as Tree;
    switch (recipe.kind) {
      case 'merge':
        return mergeTrees(trees, recipe.overwrite);
      case 'split':
        return splitTree(first, matcher(recipe.pattern));
      case 'rejoin':
        return rejoinTree(first, trees[1] as Tree);
      case 'metal':
        return steps.reduce((tree, step) => applyStep(tree, step, this.vertex.label), first);
    }
  }

  async #perform(
    recipe: MetalRecipe,
    trees: Tree[],
    previous: readonly Step[] | undefined,
    volatile: boolean,
    round: Round,
  ): Promise<Work> {
    const { cwd, disk, workshop } = this.site;
    const { label } = this.vertex;
    let cause = previous ? 'its input changed' : 'there was no earlier result';
    const only = previous?.length === 1 ? previous[0] : undefined;
    if (volatile) cause = 'the node is volatile';
    else if (only) {
      const world = { trees, disk };
      const stale = new Check(world).firstStale(only.reads);
      // Nothing that the callback read has changed, so it would do the same again.
      if (!stale)
        return {
          tree: this.#replay(trees, [only]),
          steps: [only],
          ran: false,
          processed: 0,
          reused: this.#memory?.summary.files ?? filesOf(only),
        };
      cause = describeStale(stale, world);
    }
    const progress = (done: number, total: number): void => round.progress(label, done, total);
    const resource = <Value>(open: () => Value, close?: (value: Value) => unknown): Value => {
      if (!this.#resource) {
        const value = open();
        this.#resource = { value, close: () => close?.(value) };
      }
      return this.#resource.value as Value;
    };
    progress(0, 0);
    // A volatile callback may hand `each` anything that it fetched, so no result of it carries over.
    const reusable = recipe.volatile ? [] : (previous ?? []);
    const result = await new Run(recipe, trees, reusable, {
      label,
      cwd,
      disk,
      workshop,
      cause,
      progress,
      resource,
      signal: round.signal,
    }).perform();
    return {
      ...result,
      ran: true,
      processed: result.steps.length === 1 ? filesOf(result.steps[0] as Step) : result.processed,
    };
  }
}

/** Made outside `evaluate`, since a closure there would keep the memory of every earlier build alive. */
function constant<Value>(value: Value): () => Value {
  return () => value;
}
