/**
 * Does the files of one `ctx.each`, together with what the lazy steps right before it have put off for them. When the work
 * is long, worker threads get a copy of the trees and take files through the same steps.
 */
import { attempts, Unmade } from '../errors/unreliable.js';
import { type Help, MANY_ITEMS, MOST_FAILURES, spread } from '../threads/spread.js';
import { type SentJson, sendTree } from '../threads/transfer.js';
import type { Content } from '../tree/content.js';
import type { Entry } from '../tree/entry.js';
import type { Tree } from '../tree/tree.js';
import { makeAll } from './make.js';
import type { Mapper } from './mapper.js';
import { Failure } from './pin.js';
import { Received, type Recorder, record, type StepRecorder } from './recorder.js';
import { after, type Effort, type Setting } from './setting.js';
import type { Task } from './task.js';

/** What this file needs of a lazy step. */
export interface Chained {
  /** The lazy step whose tree is its input. */
  readonly before: Chained | undefined;
  readonly memory: { recorder?: Recorder & Partial<StepRecorder>; isTransient: boolean; isShared: boolean };
  /** Set while its files are being done, and never rejected. */
  underway: Promise<unknown> | undefined;
  open(): Mapper | Promise<Mapper>;
  /** The identities of the files that have no result yet. */
  pending(): string[];
  /** Whether it has work to do before the file can be read. */
  lacks(id: string): boolean;
  /** Does that work. */
  visit(id: string): void | Promise<void>;
  /** Ends a visit: of the texts that it made, only those that will be read again stay, and outside the JavaScript heap. */
  tidy(id: string): void;
  /** Takes a result that a worker has made. */
  receive: Recorder['put'];
}

/** With `file`, it is for the step that is not lazy. */
export interface Item {
  id: string;
  file?: Entry;
}

export interface Files {
  /** Of the last step. */
  mapper: Mapper;
  items: Item[];
  /** The last lazy step: the one of `mapper`, or the one right before it. */
  chain: Chained | undefined;
  /** For a step that is not lazy. */
  recorder?: StepRecorder;
  /** False if a worker cannot get to the closure by running the node's callback on the same tree. */
  canReplay?(): boolean;
  effort: Effort;
  busy?: Promise<unknown> | undefined;
}

/** How a worker gets to one step. */
export interface SentStep extends Pick<Setting, 'label' | 'sharedKey' | 'isUsers'> {
  lazy: Setting['recipe']['lazy'];
  memory: Pick<Chained['memory'], 'isTransient' | 'isShared'> | undefined;
  task: Task | undefined;
  uses: SentJson[];
  era: string;
}

export interface SentFiles extends Pick<Setting, 'cwd' | 'cacheDir' | 'ownFolders'> {
  input: SentJson;
  steps: SentStep[];
  ids: string[];
  /** How many of them are for the last step, if that is not lazy. */
  mapped: number;
}

/** The indexes of the items that are done, and a batch for each step. */
export type FilesAnswer = [done: number[], batches: SentJson[]];

/** Contents up to this size are loaded for a worker, and all those of a used tree with up to this many files. */
const SMALL_FILE = 1 << 20;
const SMALL_TREE = 2000;
/** What it costs to send a file of the tree to the workers, and to take back a result, in milliseconds. */
const COST_PER_FILE = 0.02;
const COST_PER_RESULT = 0.02;

/** The work for one item, on any thread. */
export function doItem(
  { id, file }: Item,
  { mapper, chain, recorder }: Pick<Files, 'mapper' | 'chain'> & { recorder?: Recorder },
): void | Promise<void> {
  if (!file) return after(chain?.visit(id), () => chain?.tidy(id));
  return after(
    after(mapper.readsText ? chain?.visit(id) : undefined, () => mapper.map(file)),
    (mapped) => {
      record(recorder as Recorder, id, mapped.scope, mapped);
      if (mapper.readsText) chain?.tidy(id);
      file.content.pack();
      for (const { content } of mapped.edits) content?.pack();
    },
  );
}

const canTravel = ({ task, host }: Mapper): boolean =>
  task !== undefined || (host.setting.sharedKey !== undefined && host.setting.pool.project !== undefined);

function load(contents: readonly Content[]): void {
  for (const content of contents)
    if (content.isAtHand() && content.backing?.file === undefined && content.size <= SMALL_FILE) content.retain();
}

function sendUsed(tree: Tree): SentJson {
  if (tree.entries.length <= SMALL_TREE) load(tree.entries.map(({ content }) => content));
  return sendTree(tree);
}

/** The lazy steps that workers are to run as well, the earliest first: those that most of the items have to go through. */
async function lazyStepsOf({ chain, items, recorder, mapper }: Files): Promise<Chained[]> {
  const steps = recorder || !chain ? [] : [chain];
  for (let step = recorder ? chain : chain?.before; step && mapper.readsText; step = step.before) {
    const isNeeded = items.filter(({ id }) => step.lacks(id)).length > items.length / 4;
    if (!isNeeded || step.underway || !canTravel(await step.open())) break;
    steps.unshift(step);
  }
  return steps;
}

async function prepareHelp(files: Files, ended: Promise<unknown>): Promise<Help | undefined> {
  const { mapper, items, recorder, effort, canReplay = (): boolean => true } = files;
  const { setting } = mapper.host;
  const { cwd, cacheDir, ownFolders, pool } = setting;
  const travels = pool.size > 0 && canTravel(mapper) && (mapper.task !== undefined || canReplay());
  if (!travels && (!mapper.readsText || pool.size === 0)) return undefined;
  // Even if this step stays here, those before it can use all threads.
  const lazy = travels ? await lazyStepsOf(files) : [];
  await setting.settleAbove(effort, lazy);
  const mappers = await Promise.all(lazy.map((step) => step.open()));
  if (recorder || !travels) mappers.push(mapper);
  const input = (mappers[0] as Mapper).host.world.trees[0] as Tree;
  const mapped = recorder ? items.length : 0;
  const ids = new Set(items.map(({ id }) => id));
  for (const step of lazy) for (const id of step.pending()) if (ids.size < ids.add(id).size) items.push({ id });
  const contents = mapper.readsText ? items.map(({ id }) => (input.own(id) as Entry).content) : [];
  await makeAll(
    contents.filter(({ isText }) => isText),
    effort,
  );
  if (!travels) return undefined;
  load(contents);

  const stepOf = ({ host: { setting, world }, task }: Mapper, at: number): SentStep => ({
    label: setting.label,
    sharedKey: setting.sharedKey,
    isUsers: setting.isUsers,
    lazy: setting.recipe.lazy,
    memory: lazy[at] && { isTransient: lazy[at].memory.isTransient, isShared: lazy[at].memory.isShared },
    task,
    uses: task ? [] : world.trees.slice(1).map(sendUsed),
    era: setting.calls.era,
  });
  let work: SentFiles;
  try {
    work = { cwd, cacheDir, ownFolders, input: sendTree(input), steps: mappers.map(stepOf), ids: [...ids], mapped };
  } catch (error) {
    if (error instanceof Unmade) return undefined;
    throw error;
  }
  for (const step of lazy) step.underway ??= ended.then(() => (step.underway = undefined));
  const accept = ([done, sent]: FilesAnswer): number[] => {
    const batches = sent.map((each) => new Received(each));
    if (!batches.every((batch, at) => batch.isConfirmed((mappers[at] as Mapper).host.world))) return [];
    batches.forEach((batch, at) => {
      const step = lazy[at];
      if (step) batch.deliver(step.memory.recorder as StepRecorder | undefined, (...result) => step.receive(...result));
      else batch.deliver(recorder, (...result) => recorder?.put(...result));
    });
    return done;
  };
  return { pool, service: 'each', work, accept };
}

/** The first failure, which names the other files that failed. */
export function firstFailure(failures: readonly [unknown, unknown][]): unknown {
  const [error, ...others] = failures.map(([, each]) => each);
  if (!(error instanceof Failure) || others.length === 0) return error;
  const names = others.flatMap((other) => (other instanceof Failure && other.subject) || []);
  const more = failures.length > MOST_FAILURES ? ', and perhaps on more' : '';
  if (names.length > 0) error.others = `It also failed on ${names.join(', ')}${more}.`;
  return error;
}

export async function doFiles(files: Files): Promise<void> {
  const { mapper, items, effort, busy } = files;
  const { setting, world } = mapper.host;
  const isLarge = items.length >= MANY_ITEMS;
  // So many files will need threads further on, if only to be written, and a thread takes a while to start.
  if (isLarge && items.length >= (world.trees[0] as Tree).entries.length / 4) setting.pool.threads();
  const isWorth = (ahead: number, spent: number): boolean => {
    const isHeavy = setting.recipe.lazy?.text === true || (mapper.readsText && isBehind());
    if (!(isLarge && isHeavy) && ahead < setting.pool.longWork) return false;
    const { length } = (world.trees[0] as Tree).entries;
    if (isHeavy && items.length >= length / 4) return true;
    // Code is slow until it is compiled, so a guess that leads to sending a large tree takes a long sample.
    const toSend = length * COST_PER_FILE;
    const isSure = spent >= toSend / 2 || setting.pool.longWork < 0;
    const saved = (ahead * setting.pool.size) / (setting.pool.size + 1);
    return isSure && saved > setting.pool.longWork / 2 + toSend + items.length * COST_PER_RESULT;
  };
  /** Whether lazy steps have yet to make the texts. */
  const isBehind = (): boolean => {
    const { id, file } = items.at(-1) as Item;
    if (file?.content.isText && !file.content.isAtHand()) return true;
    return (files.recorder ? files.chain : files.chain?.before)?.lacks(id) === true;
  };
  let end = (): void => {};
  const ended = new Promise<void>((resolve) => (end = resolve));
  const failures = await attempts
    .run({}, () =>
      spread(items, {
        here: (item) => doItem(item, files),
        help: (ahead, spent) => (isWorth(ahead, spent) ? prepareHelp(files, ended) : undefined),
        busy,
        signal: effort.signal,
        progress: (done, total) => effort.progress(setting.label, done, total),
      }),
    )
    .finally(end);
  if (failures.length > 0) throw firstFailure(failures);
}
