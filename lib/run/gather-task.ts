/** A module's export at work on one key of a `gather`, on any thread. */
import type { GatherFunction } from '../graph/context.js';
import { Content } from '../tree/content.js';
import { makeEntry } from '../tree/entry.js';
import { Meta } from '../tree/meta.js';
import { type Emission, Item } from './emissions.js';
import { type KeyOutcome, toKeyOutcome } from './key-result.js';
import { Originals } from './originals.js';
import { type PlainContent, type PlainPayload, receiveEmits, receiveItems, sendEmits, toPlain } from './plain.js';
import { checkIsPlain, type Report, type TaskAddress, taskContext, throwIfFailed } from './task.js';

export interface KeyInput<Items = PlainPayload[]> {
  key: string;
  /** Begins the identities of the files that the call of `gather` makes. */
  prefix: string;
  items: Items;
}

export interface KeyOutput extends Report {
  created?: [id: string, path: string, content: PlainContent, meta: string][];
  emits?: PlainPayload[];
}

export async function runGather(
  task: GatherFunction,
  { key, prefix, items }: KeyInput<readonly Emission[]>,
  options: unknown,
  address: TaskAddress,
  report: Report,
): Promise<KeyOutcome> {
  const given = items.map((emission) => new Item(emission, () => undefined));
  const result = await task(key, given, options, taskContext(address, report));
  const outcome = toKeyOutcome(result, key, prefix, new Originals());
  for (const { meta } of outcome.created) checkIsPlain(meta);
  return outcome;
}

/** For a worker thread. */
export async function answerKey(
  task: GatherFunction,
  input: KeyInput,
  options: unknown,
  address: TaskAddress,
): Promise<KeyOutput> {
  const report: Report = { warnings: [] };
  const { created, emits } = await runGather(
    task,
    { ...input, items: receiveItems(input.items) },
    options,
    address,
    report,
  );
  return {
    ...report,
    created: created.map(({ id, path, content, meta }) => [id, path, toPlain(content), meta.encoded]),
    emits: sendEmits(emits),
  };
}

/** Throws what the task threw. */
export function fromAnswer(output: KeyOutput): KeyOutcome {
  throwIfFailed(output);
  const { created = [], emits = [] } = output;
  return {
    created: created.map(([id, path, content, meta]) =>
      makeEntry({ id, source: path, origin: undefined }, path, Content.fromBytes(...content), Meta.fromEncoded(meta)),
    ),
    emits: receiveEmits(emits),
  };
}
