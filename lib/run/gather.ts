/** The work of one `ctx.gather`: calling its callback or its module for the keys whose result no longer holds. */
import type { GatherCallback, GatherFunction, GatherResult } from '../graph/context.js';
import { spread } from '../threads/spread.js';
import { Item } from './emissions.js';
import { fromAnswer, type KeyInput, type KeyOutput, runGather } from './gather-task.js';
import { type KeyOutcome, toKeyOutcome } from './key-result.js';
import { Originals } from './originals.js';
import { sendItems } from './plain.js';
import { Scope } from './scope.js';
import { isThenable, type Running } from './setting.js';
import type { Job, StepUpdate } from './step-update.js';
import type { PreparedTask, Report } from './task.js';

/** `prefix` begins the identities of the files that this call makes. */
export function gatherKeys(
  run: Running,
  outer: Scope,
  update: StepUpdate,
  jobs: readonly Job[],
  work: GatherCallback | PreparedTask,
  prefix: string,
): Promise<void> {
  const { signal, progress, pool } = run.setting;
  const common = { signal, progress, fail: (error: unknown) => run.failure(error) };
  const newScope = (): Scope => new Scope(outer.pool, 'item', new Originals(outer.originals));
  if (typeof work === 'function') {
    const here = (job: Job): void | Promise<void> => {
      const scope = newScope();
      const finish = (result: GatherResult): void =>
        update.put(job, scope, toKeyOutcome(result, job.key, prefix, scope.originals));
      return run.within(scope, () => {
        const items = update.emissionsOf(job.key).map((emission) => new Item(emission, run.main.follow));
        const result = work(job.key, items);
        return isThenable(result) ? Promise.resolve(result).then(finish) : finish(result);
      });
    };
    return spread(jobs, { ...common, here });
  }
  const put = (job: Job, outcome: KeyOutcome, { warnings }: Report): void => {
    const scope = newScope();
    for (const [message, place] of warnings) run.within(scope, () => run.warn(message, place));
    update.put(job, scope, outcome);
  };
  return spread<Job, KeyOutput>(jobs, {
    ...common,
    async here(job) {
      const [task, report] = [await work.load<GatherFunction>(), { warnings: [] }];
      const input = { key: job.key, prefix, items: update.emissionsOf(job.key) };
      put(job, await runGather(task, input, work.options, work.address, report), report);
    },
    elsewhere: {
      pool,
      service: 'gather',
      batch: 16,
      shared: work.address,
      // Emitted values mostly lie in shared memory.
      weigh: () => 0,
      send: ({ key }): KeyInput => ({ key, prefix, items: sendItems(update.emissionsOf(key)) }),
      accept: (job, output) => put(job, fromAnswer(output), output),
    },
  });
}
