/** The work of one `ctx.gather`: calling its callback or its module for the keys whose result no longer holds. */
import type { GatherCallback } from '../graph/context.js';
import { type Help, MANY_ITEMS, spread } from '../threads/spread.js';
import { type SentJson, sendJson } from '../threads/transfer.js';
import { firstFailure } from './each.js';
import { EMISSION, type Emission, Item } from './emissions.js';
import type { Host } from './host.js';
import { toKeyOutcome } from './key-result.js';
import { Received, type Recorder, record } from './recorder.js';
import { after } from './setting.js';
import type { Job, StepUpdate } from './step-update.js';
import type { Task } from './task.js';

export interface Gathering {
  host: Host;
  callback: GatherCallback;
  /** Begins the identities of the files that this call makes. */
  prefix: string;
  task: Task | undefined;
}

export interface SentKeys extends Pick<Gathering, 'prefix'> {
  cwd: string;
  task: Task;
  /** Each key with its items. */
  keys: SentJson;
}

/** The work for one key, on any thread. A module sees no pages in its items, as another thread has no tree. */
export function gatherKey(
  { host, callback, prefix, task }: Gathering,
  key: string,
  emissions: readonly Emission[],
  recorder: Recorder,
): void | Promise<void> {
  const follow = task ? (): undefined => undefined : host.main.follow;
  const gathered = host.attempt(undefined, (scope) => {
    const items = emissions.map((emission) => new Item(emission, follow));
    return after(callback(key, items), (result) => ({ scope, ...toKeyOutcome(result, key, prefix, scope.originals) }));
  });
  return after(gathered, (outcome) => record(recorder, key, outcome.scope, outcome));
}

export async function gatherKeys(gathering: Gathering, update: StepUpdate, jobs: readonly Job[]): Promise<void> {
  const { host, prefix, task } = gathering;
  const { signal, progress, pool, label, cwd } = host.setting;
  const help = async (task: Task): Promise<Help> => {
    const keys = sendJson((writer) =>
      jobs.map(({ key }) => [key, update.emissionsOf(key).map((emission) => EMISSION.write(emission, writer))]),
    );
    const accept = ([done, batch]: [number[], SentJson]): number[] => {
      new Received(batch).deliver(update, (...result) => update.put(...result));
      return done;
    };
    return { pool, service: 'gather', work: { cwd, prefix, task, keys } satisfies SentKeys, accept };
  };
  const failures = await spread(jobs, {
    here: ({ key }) => gatherKey(gathering, key, update.emissionsOf(key), update),
    help: (ahead) =>
      task && pool.size > 0 && (jobs.length >= MANY_ITEMS || ahead > pool.longWork) ? help(task) : undefined,
    signal,
    progress: (done, total) => progress(label, done, total),
  });
  if (failures.length > 0) throw firstFailure(failures);
}
