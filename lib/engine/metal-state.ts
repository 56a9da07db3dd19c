import { randomUUID } from 'node:crypto';
import type { CacheRecord } from '../cache/cache.js';
import type { MetalRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { moduleVersion } from '../modules/code-version.js';
import type { Progress } from '../order/check.js';
import { Calls } from '../run/calls.js';
import { CAUSES } from '../run/cause.js';
import { Pass, type Start } from '../run/pass.js';
import { Run } from '../run/run.js';
import { Step, type StepJson } from '../run/step.js';
import type { Author } from '../tree/entry.js';
import { hash } from '../tree/hash.js';
import { Revision, type RevisionJson } from '../tree/revision.js';
import { Stored } from '../tree/stored.js';
import type { NodeState, Round, Shared, Update } from './node-state.js';
import { authorOf, withContents } from './on-demand.js';

interface Head {
  kind: 'metal';
  /** The versions of the inputs that its steps are for. */
  inputs: string[];
  revision: RevisionJson;
  /** New with each record. */
  stamp: string;
}

/** A node's last good result, from this process or an earlier one. */
interface Memory {
  readonly inputs: readonly string[];
  readonly steps: readonly Step[];
  readonly revision: Revision | RevisionJson;
  readonly trusted: boolean;
  readonly record: CacheRecord<Head>;
}

/** The files that the calls of `each` match and the keys that are gathered; without these, the files that the code uses. */
function countOf(steps: readonly Step[]): number {
  if (steps.length === 1) return (steps[0] as Step).head.files;
  return steps.reduce((sum, { head, results }) => sum + (head.kind === 'code' ? 0 : results.size), 0);
}

/** A function of its own: a closure in `#keep` would keep the record before alive, and so all that ever were. */
const storeSteps = (steps: readonly Step[]): Stored => Stored.of((writer) => steps.map((step) => step.write(writer)));

function readSteps(body: Stored): Step[] {
  const opened = body.open();
  return (opened.json as StepJson[]).map((json) => Step.read(json, opened));
}

/** A node with a callback, which is called only if a change reaches something that it read or has to work on. */
export class MetalState implements NodeState {
  revision: Revision | undefined;
  /** What its latest update did. */
  progress: Progress | undefined;
  #key: { value: string | undefined } | undefined;
  #memory: Memory | undefined;
  #inputs: readonly Revision[] = [];
  readonly #calls: Calls;
  readonly #author: Author;
  #resource: { value: unknown; close(): unknown } | undefined;
  /** Counts runs, so that a poll that was overtaken by a later run is dropped. */
  #turn = 0;
  #busy = 0;

  constructor(
    readonly vertex: Vertex,
    readonly recipe: MetalRecipe,
    private readonly shared: Shared,
  ) {
    this.#calls = new Calls(recipe.calls);
    this.#author = authorOf(vertex, recipe, shared.cwd, shared.madeFiles);
  }

  get key(): string | undefined {
    this.#key ??= { value: this.#makeKey() };
    return this.#key.value;
  }

  /** Whether another process can use its results. */
  get lasts(): boolean {
    return this.key !== undefined && this.steps.every(({ head }) => head.portable);
  }

  get steps(): readonly Step[] {
    return this.#memory?.steps ?? [];
  }

  get record(): CacheRecord | undefined {
    return this.#memory?.record ?? this.shared.recall(this);
  }

  async update(inputs: readonly Revision[], round: Round): Promise<Update> {
    const { recipe } = this;
    const memory = this.#memory ?? this.#recall(round);
    this.#calls.startBuild(round.changed === undefined);
    const start: Start = {
      author: this.#author,
      world: { trees: inputs.map(({ tree }) => tree), disk: this.shared.disk, calls: this.#calls },
      deltas: inputs.map((input, slot) => input.since(memory?.inputs[slot])),
      steps: memory?.steps ?? [],
      trusted: memory?.trusted ?? false,
    };
    // Under a watcher, a node that is polled does not hold up every save.
    const isDue = recipe.volatile && !(round.changed && recipe.pollInterval !== undefined);
    const why = isDue ? CAUSES.volatile : memory ? CAUSES.code : CAUSES.firstRun;
    const passed = start.trusted && !isDue ? Pass.withoutCallback(start) : why;
    if (typeof passed !== 'string') return this.#keep(memory, inputs, passed, false, 0);

    const turn = ++this.#turn;
    // A volatile callback may hand `each` anything that it fetched, so no result of it carries over.
    const { pass, processed } = await this.#run(
      { ...start, trusted: start.trusted && !recipe.volatile },
      passed,
      round,
    );
    round.signal.throwIfAborted();
    if (turn !== this.#turn && this.revision) return this.#report(this.revision, false, 0);
    return this.#keep(memory, inputs, pass, true, pass.steps.length > 1 ? processed : countOf(pass.steps));
  }

  /** Runs a volatile node again on the inputs that it last had. Tells whether its result changed. */
  async poll(round: Round): Promise<boolean> {
    const { revision } = this;
    if (!revision) return true;
    if (this.#busy > 0) return false;
    return (await this.update(this.#inputs, round)).revision !== revision;
  }

  close(): unknown {
    return this.#resource?.close();
  }

  #makeKey(): string | undefined {
    const { cacheKey, uses, callback } = this.recipe;
    const options = cacheKey();
    if (options === undefined) return undefined;
    const { caller } = this.vertex.node.site;
    return hash(JSON.stringify([options, uses, String(callback), caller && moduleVersion(caller)]));
  }

  #recall({ watching }: Round): Memory | undefined {
    const record = this.shared.recall<Head>(this);
    if (record?.head.kind !== 'metal' || !record.body) return undefined;
    const steps = readSteps(record.body);
    // A server goes on showing its last good tree after the cache is closed.
    if (watching) for (const step of steps) step.load();
    const trusted = this.key !== undefined && record.key === this.key && steps.every(({ head }) => head.portable);
    return { inputs: record.head.inputs, steps, revision: record.head.revision, trusted, record };
  }

  #keep(before: Memory | undefined, inputs: readonly Revision[], pass: Pass, ran: boolean, processed: number): Update {
    const { steps } = pass;
    const revision = Revision.after(before?.revision, pass.tree, before && pass.delta);
    const versions = inputs.map(({ version }) => version);
    const isSame = before?.steps.length === steps.length && steps.every((step, at) => step === before.steps[at]);
    const record: CacheRecord<Head> =
      isSame && String(versions) === String(before.inputs)
        ? before.record
        : {
            key: this.shared.cacheDir && this.key,
            head: {
              kind: 'metal',
              inputs: versions,
              revision: revision.toJSON(),
              stamp: randomUUID(),
            },
            body: isSame ? before.record.body : storeSteps(steps),
          };
    this.#memory = { inputs: versions, steps, revision, trusted: true, record };
    [this.revision, this.#inputs] = [revision, inputs];
    this.progress = {
      vertex: this.vertex,
      steps,
      trees: pass.trees,
      inputs: inputs.map(({ tree }) => tree),
      stamps: [before?.record.head.stamp, record.head.stamp],
      touched: pass.delta && pass.touched,
    };
    return this.#report(revision, ran, processed);
  }

  #report(revision: Revision, ran: boolean, processed: number): Update {
    const { steps } = this;
    return {
      revision,
      warnings: steps.flatMap((step) => step.notes()),
      ran,
      processed,
      reused: () => countOf(steps) - processed,
    };
  }

  #run(start: Start, cause: string, round: Round): Promise<Run> {
    const progress = (done: number, total: number): void => round.progress(this.vertex.label, done, total);
    const resource = <Value>(open: () => Value, close?: (value: Value) => unknown): Value =>
      this.#useResource(open, close);
    progress(0, 0);
    this.#busy++;
    const setting = { ...this.shared, calls: this.#calls, cause, progress, resource, signal: round.signal };
    return withContents(start.world.trees, round, () => new Run(this.recipe, start, setting).perform()).finally(
      () => this.#busy--,
    );
  }

  #useResource<Value>(open: () => Value, close?: (value: Value) => unknown): Value {
    if (!this.#resource) {
      const value = open();
      this.#resource = { value, close: () => close?.(value) };
    }
    return this.#resource.value as Value;
  }
}
