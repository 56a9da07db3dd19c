import { BuildError, type Context, type Data, type Pattern, type TreeReader } from 'brocsmith';
import type { Tally } from './entry.js';

interface Settings {
  pattern: Pattern;
  indexPath: string;
  perLanguage: boolean;
  config: Data;
}

interface Entry {
  tally: Tally;
  json: string;
}

/** Memory that is used again in each rebuild: for a large index, getting it afresh costs more than filling it. */
class Scratch {
  #buffer = Buffer.alloc(0);

  /** The `pieces`, which take up at most `size` bytes, as UTF-8. It holds until the next call. */
  join(pieces: readonly string[], size: number): Buffer {
    if (this.#buffer.length < size) this.#buffer = Buffer.allocUnsafe(Math.ceil(size * 1.25));
    let length = 0;
    for (const piece of pieces) length += this.#buffer.write(piece, length);
    return this.#buffer.subarray(0, length);
  }
}

/** The entries are JSON already, so they are only joined. */
function indexOf(entries: readonly Entry[], config: Data, scratch: Scratch): Buffer {
  const total = (key: 'words' | 'characters' | 'bytes'): number =>
    entries.reduce((sum, { tally }) => sum + tally[key], 0);
  const totalEntries = entries.length;
  const stats = {
    totalWords: total('words'),
    totalContentLength: total('characters'),
    averageContentLength: Math.round(total('characters') / (totalEntries || 1)),
  };
  const head = JSON.stringify({ version: '1.0.0', generator: 'brocsmith', totalEntries, config, stats });
  const [opening, between, closing] = [`${head.slice(0, -1)},"entries":[\n`, ',\n', '\n]}\n'];
  const body = entries.flatMap(({ json }) => [between, json]).slice(1);
  const size = Buffer.byteLength(opening + closing) + total('bytes') + totalEntries * between.length;
  return scratch.join([opening, ...body, closing], size);
}

/** Writes the index from the side branch. With `perLanguage` it holds the pages of no language, and names the rest. */
export function writeIndex(ctx: Context, { pattern, indexPath, perLanguage, config }: Settings): void {
  const side = ctx.inputs.entries as TreeReader;
  const shared: Entry[] = [];
  const byLanguage = new Map<string, Entry[]>();
  for (const path of side.list(pattern)) {
    const entry: Entry = { tally: side.meta[path]?.tally, json: side.files[path] as string };
    const lang = perLanguage ? entry.tally.lang?.toLowerCase() : undefined;
    if (lang && !byLanguage.has(lang)) byLanguage.set(lang, []);
    (lang ? byLanguage.get(lang) : shared)?.push(entry);
  }
  const scratch = ctx.resource(() => new Scratch());
  const write = (path: string, entries: readonly Entry[], settings: Data): void => {
    if (path in ctx.files) {
      throw new BuildError(`The search index would replace "${path}". Remove that file, or set "indexPath".`, { path });
    }
    ctx.write(path, indexOf(entries, settings, scratch));
  };
  const languages = [...byLanguage].map(([lang, entries]) => {
    const path = indexPath.replace(/(\.[^./]+)?$/, (extension) => `.${encodeURIComponent(lang)}${extension}`);
    write(path, entries, config);
    return [lang, encodeURIComponent(path.slice(path.lastIndexOf('/') + 1))];
  });
  write(indexPath, shared, perLanguage ? { ...config, languages: Object.fromEntries(languages) } : config);
}
