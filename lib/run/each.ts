/** The work of one `ctx.each`: finding the files whose result no longer holds, and redoing those. */

import type { FileCallback } from '../graph/context.js';
import { MANY_ITEMS, spread } from '../threads/spread.js';
import type { Edit, Entry } from '../tree/entry.js';
import { CAUSES, describeStale } from './cause.js';
import { toEdits } from './file-result.js';
import { Originals } from './originals.js';
import { Check } from './read.js';
import type { Run, Setting } from './run.js';
import { Scope } from './scope.js';
import { Change, NONE, type Step } from './step.js';
import { fromOutput, LazyInput, runTask, type TaskOutput, toInput } from './task.js';
import { FileView } from './views/file-view.js';
import type { PreparedTask } from './workshop.js';

type Edits = readonly Edit[];

/** Ways to make the edits for a file, recording into its scope. */
export interface Work {
  here(scope: Scope, file: Entry): Edits | Promise<Edits>;
  /** Work that another thread can do: the function there, its arguments, and how to take in one of its answers. */
  elsewhere?: {
    task: PreparedTask;
    accept(scope: Scope, file: Entry, output: TaskOutput): Edits;
  };
  fail(error: unknown, file: Entry): unknown;
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Promise<unknown>)?.then === 'function';

export function closureWork(run: Run, callback: FileCallback): Work {
  return {
    here: (scope, entry) =>
      run.within(scope, () => {
        const file = new FileView(run.main, entry);
        const finish = (result: unknown): Edits => toEdits(result, file, entry.content, scope.originals);
        const result = callback(file);
        return isThenable(result) ? Promise.resolve(result).then(finish) : finish(result);
      }),
    fail: (error, file) => run.failure(error, file),
  };
}

export function taskWork(run: Run, task: PreparedTask): Work {
  const accept = (scope: Scope, file: Entry, output: TaskOutput): Edits =>
    run.within(scope, () => {
      const edits = fromOutput(output);
      for (const facet of output.facets) scope.touch(0, file, facet);
      if (output.facets.includes('keys')) for (const key in file.meta.fields) scope.touch(0, file, undefined, key);
      for (const [message, place] of output.warnings) run.warn(message, place);
      return edits;
    });
  return {
    async here(scope, file) {
      return accept(scope, file, await runTask(await task.load(), new LazyInput(file), task.options));
    },
    elsewhere: { task, accept },
    fail: (error, file) => run.failure(error, file),
  };
}

export interface Mapping {
  /** The scope around the call, for its pool of reads and the texts that it has read. */
  outer: Scope;
  matches(path: string): boolean;
  context: string;
  /** The same call in the run before. */
  earlier: Step | undefined;
  work: Work;
  setting: Setting;
}

interface Job {
  file: Entry;
  cause: string;
}

function sortOut({ outer, matches, context, earlier, setting }: Mapping): {
  changes: Map<string, Change>;
  jobs: Job[];
} {
  const { world } = outer.pool;
  const check = new Check(world);
  const remembered = earlier?.context === context ? earlier.changes : undefined;
  const whyNew = remembered ? CAUSES.newFile : earlier ? CAUSES.shared : setting.cause;
  const changes = new Map<string, Change>();
  const jobs: Job[] = [];
  for (const file of world.trees[0]?.entries ?? []) {
    const change = remembered?.get(file.id);
    const stale = change && check.firstStale(change.reads, file);
    // The path is among a file's reads, so a result that holds needs no matching.
    if (change && !stale) changes.set(file.id, change);
    else if (matches(file.path)) jobs.push({ file, cause: stale ? describeStale(stale, world) : whyNew });
  }
  return { changes, jobs };
}

export async function mapFiles(mapping: Mapping): Promise<{ changes: Map<string, Change>; processed: number }> {
  const { outer, work, setting } = mapping;
  const { changes, jobs } = sortOut(mapping);
  const perform = ({ file, cause }: Job, make: Work['here']): void | Promise<void> => {
    const scope = new Scope(outer.pool, new Originals(outer.originals), file);
    scope.touch(0, file, 'at');
    const record = (edits: Edits): void => {
      changes.set(file.id, new Change(edits, scope.reads(), scope.warnings.length > 0 ? scope.warnings : NONE, cause));
    };
    const edits = make(scope, file);
    return edits instanceof Promise ? edits.then(record) : record(edits);
  };
  const { elsewhere } = work;
  // So many files will need threads further on, if only to be written, and a thread takes a while to start.
  if (jobs.length >= MANY_ITEMS) setting.workshop.pool.threads();
  await spread<Job, TaskOutput>(jobs, {
    signal: setting.signal,
    progress: setting.progress,
    here: (job) => perform(job, work.here),
    fail: (error, { file }) => work.fail(error, file),
    elsewhere: elsewhere && {
      pool: setting.workshop.pool,
      service: 'task',
      batch: 64,
      shared: elsewhere.task.address,
      weigh: ({ file }) => file.content.size,
      send: ({ file }) => toInput(file),
      accept: (job, output) => void perform(job, (scope, file) => elsewhere.accept(scope, file, output)),
    },
  });
  return { changes, processed: jobs.length };
}
