/** The work of one `ctx.each`: calling its callback or its module for the files whose result no longer holds. */

import { Unmade } from '../errors/unreliable.js';
import type { FileCallback, TaskFunction } from '../graph/context.js';
import { MANY_ITEMS, spread } from '../threads/spread.js';
import type { Entry } from '../tree/entry.js';
import { toOutcome } from './file-result.js';
import { Originals } from './originals.js';
import { Scope } from './scope.js';
import { isThenable, type Running } from './setting.js';
import type { Job, Outcome, StepUpdate } from './step-update.js';
import { fromOutput, LazyInput, type PreparedTask, runTask, type TaskOutput, toInput } from './task.js';
import { FileView } from './views/file-view.js';

/** Ways to get the outcome for a file, recording into its scope. */
export interface Work {
  here(scope: Scope, file: Entry): Outcome | Promise<Outcome>;
  /** Work that another thread can do: the function there, its arguments, and how to take in one of its answers. */
  elsewhere?: {
    task: PreparedTask;
    accept(scope: Scope, file: Entry, output: TaskOutput): Outcome;
  };
}

export function closureWork(run: Running, callback: FileCallback): Work {
  return {
    here: (scope, entry) =>
      run.within(scope, () => {
        const file = new FileView(run.main, entry);
        const finish = (result: unknown): Outcome => {
          const outcome = toOutcome(result, file, entry.content, scope.originals);
          // Its text may have been read as that of its page, which is another once it has a layout.
          if (outcome.edits.some(({ splice }) => splice)) scope.touch(0, entry, 'content');
          return outcome;
        };
        const result = callback(file);
        return isThenable(result) ? Promise.resolve(result).then(finish) : finish(result);
      }),
  };
}

export function taskWork(run: Running, task: PreparedTask): Work {
  const accept = (scope: Scope, file: Entry, output: TaskOutput): Outcome => {
    const outcome = fromOutput(output);
    for (const facet of output.facets) scope.touch(0, file, facet);
    for (const [message, place] of output.warnings) run.within(scope, () => run.warn(message, place));
    return outcome;
  };
  return {
    async here(scope, file) {
      return accept(
        scope,
        file,
        await runTask(await task.load<TaskFunction>(), new LazyInput(file), task.options, task.address),
      );
    },
    elsewhere: { task, accept },
  };
}

/** `outer` is the scope around the call, for its pool of reads and the texts that it has read. */
export async function mapFiles(
  run: Running,
  outer: Scope,
  update: StepUpdate,
  jobs: readonly Job[],
  work: Work,
): Promise<void> {
  const { pool, signal, progress } = run.setting;
  const perform = (job: Job, make: Work['here']): void | Promise<void> => {
    const file = job.file as Entry;
    const scope = new Scope(outer.pool, 'item', new Originals(outer.originals), file);
    scope.touch(0, file, 'at');
    const outcome = make(scope, file);
    if (outcome instanceof Promise) return outcome.then((made) => update.put(job, scope, made));
    update.put(job, scope, outcome);
  };
  const { elsewhere } = work;
  // A module is handed the size and the bytes, whether it looks at them or not.
  if (elsewhere && jobs.some(({ file }) => !file?.content.isAtHand())) throw new Unmade();
  // So many files will need threads further on, if only to be written, and a thread takes a while to start.
  if (jobs.length >= MANY_ITEMS) pool.threads();
  await spread<Job, TaskOutput>(jobs, {
    signal,
    progress,
    here: (job) => perform(job, work.here),
    fail: (error, { file }) => run.failure(error, file),
    elsewhere: elsewhere && {
      pool,
      service: 'task',
      batch: 64,
      shared: elsewhere.task.address,
      weigh: ({ file }) => (file as Entry).content.size,
      send: ({ file }, room) => toInput(file as Entry, room),
      accept: (job, output) => void perform(job, (scope, file) => elsewhere.accept(scope, file, output)),
    },
  });
}
