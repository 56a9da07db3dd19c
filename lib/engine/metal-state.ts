import type { CacheRecord } from '../cache/cache.js';
import { Unmade } from '../errors/unreliable.js';
import { promiseOf } from '../graph/limits.js';
import type { MetalRecipe } from '../graph/node.js';
import { isUserCode, type Vertex } from '../graph/plan.js';
import { noteReads } from '../modules/reads.js';
import type { DoneNode } from '../order/stages.js';
import { Calls } from '../run/calls.js';
import { CAUSES } from '../run/cause.js';
import { withContents } from '../run/make.js';
import { Pass, type Start } from '../run/pass.js';
import { Run } from '../run/run.js';
import type { Effort, Setting } from '../run/setting.js';
import { Step, type StepJson } from '../run/step.js';
import type { Author } from '../tree/entry.js';
import { Revision, type RevisionJson } from '../tree/revision.js';
import { Stored } from '../tree/stored.js';
import { authorOf } from './makers.js';
import { NodeKey } from './node-key.js';
import type { NodeState, Round, Shared, Update } from './node-state.js';
import { errorOf } from './report.js';

interface Head {
  kind: 'metal';
  /** The versions of the inputs that its steps are for. */
  inputs: string[];
  revision: RevisionJson;
}

/** A node's last good result, from this process or an earlier one. */
export interface Memory {
  readonly inputs: readonly string[];
  readonly steps: readonly Step[];
  readonly revision: Revision | RevisionJson;
  /** Whether the same code made the steps. */
  readonly trusted: boolean;
  readonly record: CacheRecord<Head>;
}

/** The files that the calls of `each` match and the keys that are gathered; without these, the files that the code uses. */
function countOf(steps: readonly Step[]): number {
  const calls = steps.filter(({ head }) => head.kind !== 'code');
  return calls.length === 0 ? (steps[0]?.head.files ?? 0) : calls.reduce((sum, { results }) => sum + results.size, 0);
}

/** A function of its own: a closure in `remember` would keep the record before alive, and so all that ever were. */
const storeSteps = (steps: readonly Step[]): Stored => Stored.of((writer) => steps.map((step) => step.write(writer)));

function seal(steps: readonly Step[]): void {
  try {
    for (const step of steps) step.seal();
  } catch (error) {
    // A read of all metadata takes in keys that a lazy node has yet to set. Its rows can wait.
    if (!(error instanceof Unmade)) throw error;
  }
}

function readSteps(body: Stored): Step[] {
  const opened = body.open();
  return (opened.json as StepJson[]).map((json) => Step.read(json, opened));
}

/** A node with a callback, which is called only if a change reaches something that it read or has to work on. */
export class MetalState implements NodeState {
  revision: Revision | undefined;
  /** What its latest update did. */
  done: DoneNode | undefined;
  readonly calls: Calls;
  protected memory: Memory | undefined;
  protected inputs: readonly Revision[] = [];
  readonly #author: Author;
  #key: NodeKey | undefined;
  #resource: { value: unknown; close(): unknown } | undefined;
  /** Counts runs, so that a poll that was overtaken by a later run is dropped. */
  #turn = 0;
  #busy = 0;

  constructor(
    readonly vertex: Vertex,
    readonly recipe: MetalRecipe,
    protected readonly shared: Shared,
  ) {
    this.calls = new Calls(recipe.calls);
    this.#author = authorOf(vertex, recipe, shared.cwd, shared.madeFiles);
  }

  get key(): string | undefined {
    this.#key ??= new NodeKey(this.vertex.node);
    return this.#key.value;
  }

  /** Why it has no key, once that has been asked for. */
  get unseen(): string | undefined {
    return this.#key?.unseen;
  }

  /** Whether another process can use its results. */
  get lasts(): boolean {
    return this.key !== undefined && this.steps.every(({ head }) => head.portable);
  }

  get steps(): readonly Step[] {
    return this.memory?.steps ?? [];
  }

  get record(): CacheRecord | undefined {
    return this.memory?.record ?? this.shared.recall(this);
  }

  async update(inputs: readonly Revision[], round: Round): Promise<Update> {
    const { recipe } = this;
    const setting = this.settingFor(round);
    // A callback that finds a lazy text unmade is run again. Users are spared that, unless a browser is waiting.
    if (recipe.volatile || (!round.isUrgent && isUserCode(this.vertex))) await setting.settleAbove(round, []);
    const memory = this.recall(round);
    const start = this.startFrom(memory, inputs);
    const { trees } = start.world;
    // Under a watcher, a node that is polled does not hold up every save.
    const isDue = recipe.volatile && !(round.changed && recipe.pollInterval !== undefined);
    const why = isDue ? CAUSES.volatile : this.causeOfAll(memory);
    const isChecked = start.steps.at(-1)?.head.context === promiseOf(recipe.writes, (inputs[0] as Revision).tree);
    const passed =
      start.trusted && isChecked && !isDue
        ? await withContents(trees, setting, () => Pass.withoutCallback(start))
        : why;
    round.signal.throwIfAborted();
    if (typeof passed !== 'string') return this.#keep(memory, inputs, passed, undefined);

    const turn = ++this.#turn;
    // A volatile callback may hand `each` anything that it fetched, so no result of it carries over.
    const from = { ...start, trusted: start.trusted && !recipe.volatile };
    round.progress(this.vertex.label, 0, 0);
    this.#busy++;
    const running = withContents(trees, setting, () => new Run(from, setting, passed).perform());
    const run = await running.finally(() => this.#busy--);
    round.signal.throwIfAborted();
    if (turn !== this.#turn && this.revision) return this.report(false, () => 0);
    return this.#keep(memory, inputs, run.pass, run);
  }

  /** Runs a volatile node again on the inputs that it last had. Tells whether its result changed. */
  async poll(round: Round): Promise<boolean> {
    const { revision } = this;
    if (!revision) return true;
    if (this.#busy > 0) return false;
    this.calls.startBuild(true);
    return (await this.update(this.inputs, round)).revision.version !== revision.version;
  }

  close(): unknown {
    return this.#resource?.close();
  }

  /** Why all its work is done, if it is. */
  protected causeOfAll(memory: Memory | undefined): string {
    return this.unseen ? `it starts afresh in each process, as ${this.unseen}` : memory ? CAUSES.code : CAUSES.firstRun;
  }

  protected settingFor({ signal, progress }: Effort): Setting {
    const { shared, vertex, recipe, calls } = this;
    const { cwd, cacheDir, ownFolders, disk, modules, pool } = shared;
    const state = this;
    return {
      cwd,
      cacheDir,
      ownFolders,
      disk,
      modules,
      pool,
      label: vertex.label,
      recipe,
      calls,
      signal,
      progress,
      // A resource is closed only on this thread.
      get sharedKey() {
        return state.#resource ? undefined : state.key;
      },
      keepsReads: !shared.isOnce || vertex !== shared.vertices.at(-1),
      isUsers: !recipe.isPlugin && vertex.node.site.caller !== undefined,
      get userCallbacks() {
        if (shared.isOnce || recipe.isPlugin || recipe.volatile || !isUserCode(vertex)) return undefined;
        const all = shared.vertices.filter(isUserCode).map(({ node }) => (node.recipe as MetalRecipe).callback);
        return { own: recipe.callback, all };
      },
      resource: (open, close) => this.#useResource(open, close),
      settleAbove: (effort, except) => shared.settleAbove(vertex, effort, except),
      blame: (error) => errorOf(error, vertex, shared.cwd),
    };
  }

  protected recall({ watching }: Round): Memory | undefined {
    if (this.memory) return this.memory;
    if (this.calls.hasAny && (watching || this.shared.cacheDir !== undefined)) noteReads();
    const record = this.shared.recall<Head>(this);
    if (record?.head.kind !== 'metal' || !record.body) return undefined;
    this.#key?.recheck('before a run');
    // With other code, the same edits stand for other contents.
    const hasMakers = Object.keys(this.recipe.makers).length > 0 && this.vertex.node.site.caller !== undefined;
    if (hasMakers && (this.key === undefined || record.key !== this.key)) return undefined;
    const steps = readSteps(record.body);
    // A server goes on showing its last good tree after the cache is closed.
    if (watching) for (const step of steps) step.load();
    const trusted = this.key !== undefined && record.key === this.key && steps.every(({ head }) => head.portable);
    return { inputs: record.head.inputs, steps, revision: record.head.revision, trusted, record };
  }

  protected startFrom(memory: Memory | undefined, inputs: readonly Revision[]): Start {
    return {
      author: this.#author,
      world: { trees: inputs.map(({ tree }) => tree), disk: this.shared.disk, calls: this.calls },
      deltas: inputs.map((input, slot) => input.since(memory?.inputs[slot])),
      steps: memory?.steps ?? [],
      trusted: memory?.trusted ?? false,
      journal: this.shared.journal,
    };
  }

  /** Makes `steps`, which are for `this.inputs` and give `this.revision`, the result to go on from. */
  protected remember(before: Memory | undefined, done: Pick<DoneNode, 'steps' | 'trees'>): void {
    const [{ steps }, { vertex, inputs }, revision] = [done, this, this.revision as Revision];
    const versions = inputs.map(({ version }) => version);
    const isSame = before?.steps.length === steps.length && steps.every((step, at) => step === before.steps[at]);
    if (!isSame) this.#key?.recheck('after a run');
    if (this.shared.seals) seal(steps);
    const record: CacheRecord<Head> =
      isSame && String(versions) === String(before.inputs)
        ? before.record
        : {
            key: this.shared.cacheDir && this.key,
            head: { kind: 'metal', inputs: versions, revision: revision.toJSON() },
            body: isSame ? before.record.body : storeSteps(steps),
          };
    this.memory = { inputs: versions, steps, revision, trusted: true, record };
    this.done = { ...done, vertex, inputs: inputs.map(({ tree }) => tree) };
  }

  protected report(ran: boolean, processed: () => number): Update {
    return {
      revision: this.revision as Revision,
      ran,
      warnings: () => this.steps.flatMap((step) => step.notes()),
      processed,
      reused: () => countOf(this.steps) - processed(),
    };
  }

  #keep(before: Memory | undefined, inputs: readonly Revision[], pass: Pass, run: Run | undefined): Update {
    const { steps, trees, tree, delta } = pass;
    this.revision = Revision.after(before?.revision, tree, before && delta, this.inputs[0]?.tree === trees[0]);
    this.inputs = inputs;
    this.remember(before, { steps, trees });
    const [processed, waited] = run ? [steps.length > 1 ? run.processed : countOf(steps), run.waited] : [0, 0];
    return { ...this.report(run !== undefined, () => processed), ms: (elapsed) => elapsed - waited };
  }

  #useResource<Value>(open: () => Value, close?: (value: Value) => unknown): Value {
    if (!this.#resource) {
      const value = open();
      this.#resource = { value, close: () => close?.(value) };
    }
    return this.#resource.value as Value;
  }
}
