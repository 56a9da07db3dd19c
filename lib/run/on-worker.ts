/** The other end of `each.ts` and `gather.ts`: sets up a step on a worker thread, from what the main thread has sent. */
import { OutsideFiles } from '../disk/outside-files.js';
import type { Context, FileCallback, GatherCallback } from '../graph/context.js';
import type { MetalRecipe } from '../graph/node.js';
import { NamedCode } from '../modules/by-name.js';
import { ThreadPool } from '../threads/pool.js';
import { inLanes } from '../threads/spread.js';
import { receiveJson, receiveTree } from '../threads/transfer.js';
import { Tree } from '../tree/tree.js';
import { Calls } from './calls.js';
import { doItem, type FilesAnswer, type SentFiles, type SentStep } from './each.js';
import { EMISSION } from './emissions.js';
import { gatherKey, type SentKeys } from './gather.js';
import { Host } from './host.js';
import { LazyStep } from './lazy-step.js';
import { Mapper, openMapper } from './mapper.js';
import type { World } from './read.js';
import { Batch } from './recorder.js';
import type { Setting } from './setting.js';
import { loadTask } from './task.js';

/** Does the items from `first` up to `end`, and gives what the main thread is to get. */
export type Doer = (first: number, end: number) => unknown;

/** The node with this label in this thread's graph. It throws if there is none with this key. */
export type FindRecipe = (label: string, key: string | undefined) => Promise<MetalRecipe>;

const pool = new ThreadPool();
void pool.close();
let modules: NamedCode | undefined;
const resources = new Map<string, unknown>();

function settingOf(
  { cwd, cacheDir, ownFolders = [] }: Pick<SentKeys, 'cwd'> & Partial<SentFiles>,
  { label = '', isUsers = false, lazy, era }: Partial<SentStep>,
  recipe: MetalRecipe | undefined,
): Setting {
  const disk = new OutsideFiles(cwd);
  disk.startBuild();
  modules ??= new NamedCode(cwd, cacheDir);
  return {
    cwd,
    cacheDir,
    ownFolders,
    label,
    isUsers,
    recipe: recipe ?? { callback() {}, uses: [], lazy },
    sharedKey: undefined,
    keepsReads: true,
    disk,
    modules,
    pool,
    calls: new Calls(recipe?.calls ?? {}, era),
    signal: new AbortController().signal,
    resource<Value>(open: () => Value): Value {
      if (!resources.has(label)) resources.set(label, open());
      return resources.get(label) as Value;
    },
    progress() {},
    async settleAbove() {},
    blame: (error) => error,
  };
}

const worldOf = (trees: Tree[], { disk, calls }: Setting): World => ({ trees, disk, calls });

/** The `ctx` that a task's own is made of. */
function contextOf(host: Host): Context {
  host.atWork++;
  return host.context({ async each() {}, async gather() {} });
}

/** Gives the indexes of the items that could be done here. */
async function doRun(first: number, end: number, work: (index: number) => void | Promise<void>): Promise<number[]> {
  const done: number[] = [];
  let next = first;
  await inLanes(
    () => (next < end ? next++ : undefined),
    (index) => {
      const finish = (): void => void done.push(index);
      try {
        return work(index)?.then(finish, () => {}) ?? finish();
      } catch {
        return undefined;
      }
    },
  );
  return done;
}

export async function eachOnWorker(sent: SentFiles, findRecipe: FindRecipe): Promise<Doer> {
  let tree = receiveTree(sent.input);
  let chain: LazyStep | undefined;
  const steps: [Mapper, Batch][] = [];
  for (const step of sent.steps) {
    const { task, memory } = step;
    const setting = settingOf(sent, step, task ? undefined : await findRecipe(step.label, step.sharedKey));
    const [world, recorder] = [worldOf([tree, ...step.uses.map(receiveTree)], setting), new Batch()];
    const open = async (host: Host): Promise<Mapper> => {
      if (!task) return openMapper(host);
      const mapper = new Mapper(host, await loadTask<FileCallback>(task, contextOf(host)), task);
      // It stands for the main thread's, and gives each result a number by which that can be added.
      if (memory) mapper.prelude = host.outer.toMemo(undefined);
      return mapper;
    };
    if (memory) {
      chain = new LazyStep(world, setting, { ...memory, recorder });
      tree = chain.tree;
    }
    steps.push([await (memory ? (chain as LazyStep).open(open) : open(new Host(world, setting))), recorder]);
  }
  const [mapper, recorder] = steps.at(-1) as [Mapper, Batch];
  mapper.readsText ||= chain !== undefined;
  return async (first, end): Promise<FilesAnswer> => {
    const done = await doRun(first, end, (index) => {
      const id = sent.ids[index] as string;
      return doItem({ id, file: index < sent.mapped ? tree.own(id) : undefined }, { mapper, chain, recorder });
    });
    return [done, steps.map(([{ host }, batch]) => batch.send(host.outer.pool))];
  };
}

export async function gatherOnWorker(sent: SentKeys): Promise<Doer> {
  const { prefix, task } = sent;
  const setting = settingOf(sent, {}, undefined);
  const [host, batch, from] = [new Host(worldOf([Tree.empty], setting), setting), new Batch(), receiveJson(sent.keys)];
  const gathering = { host, prefix, task, callback: await loadTask<GatherCallback>(task, contextOf(host)) };
  return async (first, end) => {
    const done = await doRun(first, end, (index) => {
      const [key, items] = (from.json as [string, never[]][])[index] as [string, never[]];
      const emissions = items.map((json) => EMISSION.read(json, from, key));
      return gatherKey(gathering, key, emissions, batch);
    });
    return [done, batch.send(host.outer.pool)];
  };
}
