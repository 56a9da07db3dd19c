/** Contents that are made only when somebody needs their bytes, such as an encoded image. */
import { availableParallelism } from 'node:os';
import type { MadeFiles } from '../cache/made-files.js';
import { showValue } from '../errors/show-value.js';
import { Unmade } from '../errors/unreliable.js';
import type { MetalRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { toFailure } from '../run/pin.js';
import { Content } from '../tree/content.js';
import { decode } from '../tree/encoding.js';
import type { Author } from '../tree/entry.js';
import { hash } from '../tree/hash.js';
import type { Tree } from '../tree/tree.js';
import type { Round } from './node-state.js';
import { errorOf } from './report.js';

/** Lets one piece of work run for each core, since each may hold a large picture in memory. */
class Limit {
  #free = availableParallelism();
  readonly #waiting: (() => void)[] = [];

  async run<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resume) => this.#waiting.push(resume));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

const limit = new Limit();

export function authorOf(vertex: Vertex, { makers }: MetalRecipe, cwd: string, store: MadeFiles | undefined): Author {
  return {
    label: vertex.label,
    later(entry, { by, options, note }) {
      const key = hash(JSON.stringify([by, options, entry.content.key]));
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
      return Content.later(key, {
        find: () => store?.find(key),
        async make() {
          await entry.content.make();
          return limit.run(make);
        },
      });
    },
  };
}

/** Makes all that `trees` lack. Of several errors, the first file's wins. */
async function makeAll(
  trees: readonly Tree[],
  { signal, progress }: Pick<Round, 'signal' | 'progress'>,
): Promise<void> {
  const lacking = trees.flatMap(({ entries }) => entries.flatMap(({ content }) => (content.isAtHand() ? [] : content)));
  const errors: unknown[] = [];
  let [next, done] = [0, 0];
  const lane = async (): Promise<void> => {
    while (next < lacking.length && errors.length === 0 && !signal.aborted) {
      const at = next++;
      await lacking[at]?.make().catch((error) => {
        errors[at] = error;
      });
      progress('making', ++done, lacking.length);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  signal.throwIfAborted();
  for (const error of errors) if (error) throw error;
}

/** Runs `action`. If that needs contents which are not made yet, it makes those of `trees` and runs it again. */
export async function withContents<Value>(
  trees: readonly Tree[],
  round: Pick<Round, 'signal' | 'progress'>,
  action: () => Value | Promise<Value>,
): Promise<Value> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof Unmade || (error as Error | undefined)?.cause instanceof Unmade)) throw error;
  }
  await makeAll(trees, round);
  return action();
}
