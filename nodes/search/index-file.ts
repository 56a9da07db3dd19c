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
  json: Buffer;
}

const BETWEEN = Buffer.from(',\n');

/** Joins the entries as bytes. They are JSON already, and at thousands of pages even decoding them would be felt. */
function indexOf(entries: readonly Entry[], config: Data): Buffer {
  const total = (key: 'words' | 'characters'): number => entries.reduce((sum, { tally }) => sum + tally[key], 0);
  const totalEntries = entries.length;
  const stats = {
    totalWords: total('words'),
    totalContentLength: total('characters'),
    averageContentLength: Math.round(total('characters') / (totalEntries || 1)),
  };
  const head = JSON.stringify({ version: '1.0.0', generator: 'brocsmith', totalEntries, config, stats });
  const body = entries.flatMap(({ json }) => [BETWEEN, json]).slice(1);
  return Buffer.concat([Buffer.from(`${head.slice(0, -1)},"entries":[\n`), ...body, Buffer.from('\n]}\n')]);
}

/** Writes the index from the side branch. With `perLanguage` it holds the pages of no language, and names the rest. */
export function writeIndex(ctx: Context, { pattern, indexPath, perLanguage, config }: Settings): void {
  const side = ctx.inputs.entries as TreeReader;
  const shared: Entry[] = [];
  const byLanguage = new Map<string, Entry[]>();
  for (const path of side.list(pattern)) {
    const entry: Entry = { tally: side.meta[path]?.tally, json: side.bytes(path) };
    const lang = perLanguage ? entry.tally.lang?.toLowerCase() : undefined;
    if (lang && !byLanguage.has(lang)) byLanguage.set(lang, []);
    (lang ? byLanguage.get(lang) : shared)?.push(entry);
  }
  const write = (path: string, bytes: Buffer): void => {
    if (path in ctx.files) {
      throw new BuildError(`The search index would replace "${path}". Remove that file, or set "indexPath".`, { path });
    }
    ctx.write(path, bytes);
  };
  const languages = [...byLanguage].map(([lang, entries]) => {
    const path = indexPath.replace(/(\.[^./]+)?$/, (extension) => `.${encodeURIComponent(lang)}${extension}`);
    write(path, indexOf(entries, config));
    return [lang, encodeURIComponent(path.slice(path.lastIndexOf('/') + 1))];
  });
  write(indexPath, indexOf(shared, perLanguage ? { ...config, languages: Object.fromEntries(languages) } : config));
}
