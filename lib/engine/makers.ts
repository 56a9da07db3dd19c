/** Contents that are made only when somebody needs their bytes, such as an encoded image. */
import { availableParallelism } from 'node:os';
import type { LimitFunction } from 'p-limit';
import type { MadeFiles } from '../cache/made-files.js';
import { showValue } from '../errors/show-value.js';
import type { MetalRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { toFailure } from '../run/pin.js';
import { Content, type DeferredContent, LazyContent } from '../tree/content.js';
import { decode } from '../tree/encoding.js';
import type { Author } from '../tree/entry.js';
import { hash } from '../tree/hash.js';
import { makerKey } from './node-key.js';
import { errorOf } from './report.js';

let limit: LimitFunction | undefined;

/** Lets one piece of work run for each core, since each may hold a large picture in memory. */
async function limited<Value>(work: () => Promise<Value>): Promise<Value> {
  const { default: pLimit } = await import('p-limit');
  limit ??= pLimit(availableParallelism());
  return limit(work);
}

export function authorOf(vertex: Vertex, { makers }: MetalRecipe, cwd: string, store: MadeFiles | undefined): Author {
  const keys = new Map<string, string>();
  const keyFor = (by: string): string => keys.get(by) ?? (keys.set(by, makerKey(vertex.node, by)).get(by) as string);
  return {
    label: vertex.label,
    later(entry, { by, options, note }) {
      const key = hash(JSON.stringify([keyFor(by), options, entry.content.key]));
      const make = async (): Promise<Content> => {
        try {
          const bytes = await makers[by]?.(Buffer.from(entry.content.bytes), decode(options));
          if (!(bytes instanceof Uint8Array))
            throw new Error(`The maker "${by}" must give bytes, not ${showValue(bytes)}.`);
          const content = Content.fromBytes(bytes, undefined, false);
          return store?.keep(key, content) ?? content;
        } catch (error) {
          const failure = toFailure(error, entry, () => undefined, cwd);
          if (note !== undefined) failure.message += `\n${note}`;
          throw errorOf(failure, vertex, cwd);
        }
      };
      let made: Content | undefined;
      let making: Promise<void> | undefined;
      const work: DeferredContent = {
        find: () => (made ??= store?.find(key)),
        make() {
          making ??= (async (): Promise<void> => {
            await entry.content.make();
            made = await limited(make);
          })().finally(() => (making = undefined));
          return making;
        },
      };
      return new LazyContent(false, work, key);
    },
  };
}
