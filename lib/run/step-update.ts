import { MANY_ITEMS } from '../threads/spread.js';
import { LazyContent } from '../tree/content.js';
import type { Delta } from '../tree/delta.js';
import { type Author, byPath, type Edit, type Entry } from '../tree/entry.js';
import { matcher } from '../tree/glob.js';
import { ROOTED } from '../tree/meta.js';
import type { DataEdit } from '../tree/patch.js';
import { KEEP, PatchUpdate } from '../tree/patch-update.js';
import type { Tree } from '../tree/tree.js';
import { type Aspects, readsText } from './aspects.js';
import { CAUSES, describeStale, editOf, joinSaved, type Saved, savedOf, withSaved, wordsOf } from './cause.js';
import { digestOf, type Emission, type Emits } from './emissions.js';
import { type Journal, Work } from './journal.js';
import type { Read, World } from './read.js';
import { includes, numbersIn } from './readers.js';
import type { Outcome, StepRecorder, Trace } from './recorder.js';
import type { ReadPool } from './scope.js';
import { keyOfNumber, NONE, type Result, Step, type StepHead, WHOLE } from './step.js';
import { factsOf, factsOfEdits, SummaryUpdate } from './summary.js';

/** A result that has to be made anew. */
export interface Job {
  /** The identity of the file, or the key to gather. */
  key: string;
  file?: Entry;
  cause: string;
}

/** A step, with the emitted keys whose items differ from before; nothing if any may. */
export interface Emitter {
  step: Step;
  changedKeys: ReadonlySet<string> | undefined;
  /** The saved files that led to its work. */
  saved: Saved;
}

/** What reaches a step. */
export interface Incoming {
  world: World;
  /** For each tree of the world, how it differs from the one that the step last saw. */
  deltas: readonly (Delta | undefined)[];
  /** The last `each` or `gather` before it. */
  emitter: Emitter | undefined;
  journal: Journal;
}

const byFile = (a: Job, b: Job): number => byPath(a.file as Entry, b.file as Entry);

/** The index is swept when this many of its numbers, and more than live, stand for no result. */
const MANY_DEAD = 500;
const FEW_RETIRED = 20;
/** Mending the index of a large step costs more than the few results that it would save, from this share of stale ones on. */
const NEARLY_ALL = 0.98;

/**
 * Brings one step up to date: finds the results that no longer hold, takes the new ones, and tells what has changed
 * for the next step. The step that it starts from stays as it was, so a build that fails loses nothing.
 */
export class StepUpdate implements StepRecorder {
  step: Step;
  /** The jobs that have no result yet, by their keys. */
  readonly jobs = new Map<string, Job>();
  /** The time that the callback has taken for the others, on all threads. */
  ms = 0;
  readonly #patch: PatchUpdate;
  readonly #changedKeys = new Set<string>();
  /** The files that are made, or no longer made. Only those that differ from before are a change. */
  readonly #created = new Map<string, Entry | undefined>();
  #isTouched: boolean;
  /** The saved files that have led to its jobs. */
  #saved: Saved = '';
  #work: Work | undefined;
  readonly #summary: SummaryUpdate;

  /** Unless `holds`, no result of `before` is of use, but to tell what has changed. */
  constructor(
    head: Pick<StepHead, 'kind' | 'context' | 'pattern'>,
    private readonly before: Step | undefined,
    private holds: boolean,
    private readonly incoming: Incoming,
    private readonly author: Author,
  ) {
    const old = before ?? new Step({ ...head, next: 0, dead: 0, files: 0, portable: true, summary: {} });
    this.#patch = new PatchUpdate(old.patch, author);
    this.#isTouched = !holds || old.pending.size > 0;
    this.#summary = new SummaryUpdate(old.head.summary);
    this.step = new Step(
      holds ? { ...old.head, retired: [] } : { ...head, next: 0, dead: 0, files: 0, portable: true, summary: {} },
      this.#patch.patch,
      holds ? old.reads.fork() : undefined,
      old.results.fork(),
      old.warnings.fork(),
      holds ? old.numbered.fork() : undefined,
      old.emitted.fork(),
    );
  }

  /** Finds the work to do, in a fixed order, and drops the results that are no longer asked for. `cause` is the reason to give if no result is of use. It may stop at `enough` jobs. */
  plan(cause: string, enough = Infinity): Job[] {
    const jobs = this.#findJobs(cause, enough);
    for (const job of jobs) this.jobs.set(job.key, job);
    if (this.#isNearlyAll(jobs)) this.#startAfresh(jobs);
    for (const { key, file, cause } of this.before ? jobs : NONE) {
      const saved = savedOf(cause);
      this.#saved = joinSaved(this.#saved, saved);
      if (file) this.incoming.journal.reachFile(key, saved);
    }
    return jobs;
  }

  /** Why it has work to do, after `plan`: the words for its first job, with the saved files behind all. */
  get cause(): string | undefined {
    const [job] = this.jobs.values();
    return job && withSaved(wordsOf(job.cause), this.#saved);
  }

  wants(key: string): boolean {
    return this.jobs.has(key);
  }

  reserve(count: number): number {
    this.step.head.next += count;
    return this.step.head.next - count;
  }

  addRead(read: Read, isSent?: boolean): void {
    this.step.reads.add(read, isSent);
    const { slot, subject, aspects, readers } = read;
    if (slot > 0 && aspects && readsText(aspects)) this.#work?.used.push({ slot, id: subject, readers: [...readers] });
    if (read.aspects) this.#summary.consult(read.aspects);
  }

  #findJobs(cause: string, enough: number): Job[] {
    const stale = this.#staleResults();
    const { kind } = this.step.head;
    if (kind === 'code')
      return this.holds ? [...stale].map(([key, why]) => ({ key, cause: why })) : [{ key: WHOLE, cause }];
    const whyNew = this.holds ? CAUSES.newFile : cause;
    return kind === 'each' ? this.#planFiles(stale, whyNew, enough) : this.#planKeys(stale, whyNew);
  }

  #isNearlyAll(jobs: readonly Job[]): boolean {
    const { head, results } = this.step;
    if (!this.holds || head.kind !== 'each' || jobs.length < MANY_ITEMS || jobs.length < results.size * NEARLY_ALL)
      return false;
    return jobs.filter(({ key }) => results.get(key)).length >= results.size * NEARLY_ALL;
  }

  /** Makes jobs of the results that still hold too, so that the index of reads can be left behind. */
  #startAfresh(jobs: Job[]): void {
    const { head, patch, results, warnings, emitted } = this.step;
    const input = this.incoming.world.trees[0] as Tree;
    for (const key of results.keys().filter((key) => !this.jobs.has(key)))
      this.jobs.set(key, { key, file: input.own(key), cause: CAUSES.nearlyAll });
    if (jobs.length < this.jobs.size) {
      for (const job of [...this.jobs.values()].slice(jobs.length)) jobs.push(job);
      jobs.sort(byFile);
    }
    this.step = new Step({ ...head, next: 0, dead: 0 }, patch, undefined, results, warnings, undefined, emitted);
    [this.holds, this.#isTouched] = [false, true];
  }

  /** The items of a key to gather. */
  emissionsOf(key: string): Emission[] {
    const { emitted } = (this.incoming.emitter as Emitter).step;
    const emissions = emitted.keysStartingWith(JSON.stringify(key)).map((row) => emitted.get(row) as Emission);
    return emissions.sort((a, b) => (a.from < b.from ? -1 : 1));
  }

  put(key: string, trace: Trace, outcome: Outcome): void {
    const { edits, created = NONE, emits = NONE } = outcome;
    const { results, warnings, numbered } = this.step;
    const [{ file, cause }, { own, number }] = [this.jobs.get(key) as Job, trace];
    const old = this.#retire(key);
    this.jobs.delete(key);
    this.ms += trace.ms;
    this.#work ??= this.incoming.journal.noteWork(new Work(this.author.label, this.step.head.kind, cause));
    this.#work.keys.push(key);
    this.#work.times.push(trace.ms);
    this.#work.numbers.push(number);
    if (number >= 0) numbered.add(keyOfNumber(number), key);
    if (trace.warnings.length > 0) warnings.set(key, trace.warnings);
    if (edits) this.#patch.edit(key, edits);
    for (const entry of created) this.#created.set(entry.id, entry);
    const result: Result = {
      own,
      number,
      cause,
      facts: this.#count({ own, facts: factsOf(file, outcome) }, 1),
      emits: emits.length > 0 || old?.emits.length ? this.#emit(key, file?.path ?? key, old, emits) : NONE,
      created: created.length > 0 ? created.map(({ id }) => id) : NONE,
    };
    if (old) results.set(key, result);
    else results.add(key, result);
  }

  /** For code: all that it did to the files of its input, and to data. */
  putEdits(edited: ReadonlyMap<string, readonly Edit[]>, data: readonly DataEdit[], files: number): void {
    for (const id of this.before?.patch.edited.keys() ?? []) if (!edited.has(id)) this.#patch.edit(id, KEEP);
    const input = this.incoming.world.trees[0] as Tree;
    for (const [id, edits] of edited) {
      this.#patch.edit(id, edits);
      this.#summary.count(factsOfEdits(input.own(id) as Entry, edits), 1);
    }
    this.#patch.editData(data);
    if (this.step.patch.data?.encoded.text.includes(ROOTED)) this.#summary.count('\0notes ', 1);
    this.step.head.files = files;
    if (data.length > 0) this.step.head.dataKeys = [...new Set(data.map(([keys]) => keys[0] as string))];
  }

  /** `pool` has the reads of the new results. Jobs that are left stay pending. Gives the step, which is the one from before if nothing had to change. */
  finish(pool?: ReadPool): Emitter & { tree: Tree; delta: Delta | undefined } {
    const { head, reads, numbered } = this.step;
    for (const read of pool?.finish() ?? []) this.addRead(read);
    for (const { key, cause } of this.jobs.values()) {
      this.#drop(key);
      this.step.pending.add(key, cause);
    }
    this.jobs.clear();
    if (head.dead > Math.max(MANY_DEAD, numbered.size)) {
      const live = new Set(numbered.keys().map((key) => Number.parseInt(key, 36)));
      reads.sweep((number) => live.has(number));
      head.dead = 0;
    }
    for (const [id, entry] of this.#created) this.#patch.create(id, entry);
    head.portable &&= this.#patch.portable;
    if (this.#isTouched) head.summary = this.#summary.finish();
    const { world, deltas } = this.incoming;
    const { tree, delta } = this.#patch.finish(world.trees[0] as Tree, this.before && deltas[0]);
    if (delta && this.#work) this.#noteChanges(delta, this.#work);
    return {
      tree,
      delta,
      saved: this.#saved,
      step: this.#isTouched ? this.step : (this.before as Step),
      changedKeys: this.before && this.#changedKeys,
    };
  }

  /** Traces the changes that begin at this step to the saved files behind it. `plan` has done so for the files of an `each`. */
  #noteChanges(delta: Delta, work: Work): void {
    const { journal, deltas } = this.incoming;
    const { kind, dataKeys = NONE } = this.step.head;
    if (kind === 'each') return;
    for (const id of delta.ids) {
      if (deltas[0]?.ids.has(id)) continue;
      journal.reachFile(id, this.#saved);
      if (kind === 'code') work.changed.push(id);
    }
    if (this.step.patch.data?.encoded.key === this.before?.patch.data?.encoded.key) return;
    for (const key of [...dataKeys, ...(this.before?.head.dataKeys ?? NONE)]) journal.reachData(key, this.#saved);
  }

  /** By key, why each result no longer holds for something other than its own file. */
  #staleResults(): Map<string, string> {
    const stale = new Map<string, string>();
    if (!this.holds) return stale;
    const { reads, numbered, head } = this.step;
    const { world, deltas, journal } = this.incoming;
    // The reads of results that went earlier were removed by the update after that.
    const { retired } = (this.before as Step).head;
    const isLive = (read: Read): boolean =>
      head.dead === 0 ||
      (retired && !retired.some((number) => includes(read.readers, number))) ||
      this.step.isLive(read);
    const seen = new Set<number>();
    for (const read of reads.stale(world, deltas, isLive)) {
      let cause: string | undefined;
      for (const number of numbersIn(read.readers)) {
        // Code has one result, which all that it read may have changed.
        const key = seen.has(number) && head.kind !== 'code' ? undefined : numbered.get(keyOfNumber(number));
        seen.add(number);
        if (key === undefined) continue;
        cause ??= withSaved(describeStale(read, world), journal.behindRead(read, deltas[read.slot]));
        const first = stale.get(key);
        stale.set(key, first ? withSaved(wordsOf(first), joinSaved(savedOf(first), savedOf(cause))) : cause);
      }
      reads.remove(read);
      this.#isTouched = true;
    }
    return stale;
  }

  #planFiles(stale: ReadonlyMap<string, string>, whyNew: string, enough: number): Job[] {
    const { results, head } = this.step;
    const { world, journal } = this.incoming;
    const [input, delta] = [world.trees[0] as Tree, this.holds ? this.incoming.deltas[0] : undefined];
    const matches = matcher(head.pattern ?? []);
    const jobs: Job[] = [];
    const pending = this.holds ? this.before?.pending : undefined;
    // Checking a lazy text takes making it. If many may have changed and the first few have, the rest are taken to have too,
    // and each is then made and worked on in one go.
    let changed = (delta?.ids ?? results).size >= MANY_ITEMS ? 0 : -Infinity;
    const traced = (words: string, id: string): string => (delta ? withSaved(words, journal.behindFile(id)) : words);
    const whyStale = (file: Entry, own: Read): string | undefined => {
      if (delta?.ids.has(file.id) === false && stale.has(file.id)) return stale.get(file.id);
      const { content } = file;
      const isLazy = content instanceof LazyContent && content.isText && readsText(own.aspects as Aspects);
      if (isLazy && changed >= 2 && !content.work?.find()) return traced(editOf(file.id), file.id);
      const holds = own.holdsFor(file);
      if (isLazy) changed = holds ? -Infinity : changed + 1;
      return holds ? stale.get(file.id) : traced(describeStale(own, world), file.id);
    };
    const consider = (key: string, file: Entry | undefined): void => {
      if (jobs.length >= enough) return;
      const result = this.before && results.get(key);
      const own = this.holds ? result?.own : undefined;
      const cause = own ? file && whyStale(file, own) : (pending?.get(key) ?? traced(whyNew, key));
      // The path is among a file's reads, so a result that holds needs no matching.
      if (file && cause === undefined) return;
      if (file && matches(file.path)) jobs.push({ key, file, cause: cause as string });
      else if (result) {
        this.#saved = joinSaved(this.#saved, journal.behindFile(key));
        this.#drop(key);
      }
    };
    if (!delta) {
      for (const key of results.keys()) if (!input.own(key)) this.#drop(key);
      for (const file of input.entries) consider(file.id, file);
      return jobs;
    }
    for (const id of delta.ids) if (jobs.length < enough) consider(id, input.own(id));
    for (const id of [...stale.keys(), ...(pending?.keys() ?? [])])
      if (jobs.length < enough && !delta.ids.has(id)) consider(id, input.own(id));
    return jobs.sort(byFile);
  }

  #planKeys(stale: ReadonlyMap<string, string>, whyNew: string): Job[] {
    const { results } = this.step;
    const { step: source, changedKeys, saved = '' } = this.incoming.emitter ?? {};
    const keys = new Set([...stale.keys(), ...((this.holds && changedKeys) || results.keys())]);
    if (!this.holds || !changedKeys) {
      source?.results.forEach(({ emits }) => {
        for (const [key] of emits) keys.add(key);
      });
    }
    const jobs: Job[] = [];
    const whyEmitted = withSaved(CAUSES.emitted, saved);
    for (const key of [...keys].sort()) {
      const isKnown = results.get(key) !== undefined;
      const cause = this.holds ? (stale.get(key) ?? whyEmitted) : whyNew;
      if (source?.emitted.hasKeyStartingWith(JSON.stringify(key))) jobs.push({ key, cause });
      else if (isKnown) this.#drop(key);
    }
    return jobs;
  }

  /** Takes back all that a result did, but for its edits and emissions, which are compared with the next. */
  #retire(key: string): Result | undefined {
    const { head, results, warnings, numbered } = this.step;
    const old = this.before && results.get(key);
    this.#isTouched = true;
    if (head.kind === 'code') this.#summary.clear();
    if (!old) return undefined;
    if (head.kind !== 'code') this.#count(old, -1);
    warnings.delete(key);
    for (const id of old.created) if (!this.#created.has(id)) this.#created.set(id, undefined);
    if (this.holds && old.number >= 0) {
      numbered.delete(keyOfNumber(old.number));
      head.dead++;
      if (head.retired && head.retired.push(old.number) > FEW_RETIRED) head.retired = undefined;
    }
    return old;
  }

  #count({ own, facts }: Pick<Result, 'own' | 'facts'>, by: 1 | -1): string {
    if (own?.aspects) this.#summary.count(own.aspects, by);
    return this.#summary.count(facts, by);
  }

  #drop(key: string): void {
    this.#emit(key, key, this.#retire(key), NONE);
    this.step.results.delete(key);
    if (this.step.head.kind === 'each') this.#patch.edit(key, KEEP);
  }

  #emit(key: string, from: string, old: Result | undefined, emits: Emits): Result['emits'] {
    const { emitted } = this.step;
    const digests = old && new Map(old.emits);
    const now = emits.map(([name, payload]): [string, string] => {
      const emission = { from, payload, digest: undefined };
      const digest = digestOf(emission);
      if (digests?.get(name) !== digest) {
        emitted[old ? 'set' : 'add'](JSON.stringify(name) + key, emission);
        this.#changedKeys.add(name);
      }
      digests?.delete(name);
      return [name, digest];
    });
    for (const name of digests?.keys() ?? NONE) {
      emitted.delete(JSON.stringify(name) + key);
      this.#changedKeys.add(name);
    }
    return now;
  }
}
