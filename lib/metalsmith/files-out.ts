/** From what plugins left behind to a tree. */
import { randomUUID } from 'node:crypto';
import { showValue } from '../errors/show-value.js';
import type { Context, Data } from '../graph/context.js';
import { EXECUTABLE } from '../tree/meta.js';
import type { MetalsmithFile } from './instance.js';
import { keeper } from './values.js';

/** The keys of a file that are not metadata. */
export const FILE_KEYS: ReadonlySet<string> = new Set(['contents', 'mode', 'stats']);

export interface Leftovers {
  /** By path in the tree. */
  files: ReadonlyMap<string, MetalsmithFile>;
  /** The path that each file had before the plugins ran. */
  before: ReadonlyMap<MetalsmithFile, string>;
  data: Data;
  /** Whether a key of metadata or data comes out. */
  keeps(key: string): boolean;
  /** What becomes of each text in metadata and data. */
  mendText?(text: string): string;
}

function bytesOf(path: string, file: MetalsmithFile | undefined): Uint8Array {
  const contents: unknown = file?.contents;
  if (typeof contents === 'string') return Buffer.from(contents);
  if (contents instanceof Uint8Array) return contents;
  throw new Error(`The contents of "${path}" must be a Buffer or a string, not ${showValue(contents)}.`);
}

/** A file that a plugin renamed keeps its identity, so that later errors name its source and stored pages follow it. */
function moveFiles(ctx: Context, { files, before }: Leftovers): void {
  const present = new Set(ctx.list('**'));
  const moves = new Map<string, string>();
  for (const [path, file] of files) {
    const from = before.get(file);
    if (from !== undefined && present.has(from) && (from === path || !moves.has(from))) moves.set(from, path);
  }
  const taken = new Set(moves.values());
  for (const path of present) {
    if (moves.has(path)) continue;
    if (!files.has(path) || taken.has(path)) delete ctx.files[path];
  }
  // By way of a free name, since two files may swap places.
  const aside = randomUUID();
  const moved = [...moves].filter(([from, to]) => from !== to);
  for (const [from] of moved) ctx.move(from, `${aside}/${from}`);
  for (const [from, to] of moved) ctx.move(`${aside}/${from}`, to);
}

export function storeFiles(ctx: Context, leftovers: Leftovers): void {
  const { files, data, keeps, mendText } = leftovers;
  moveFiles(ctx, leftovers);
  for (const [path, file] of files) {
    const bytes = bytesOf(path, file);
    if (!ctx.page(path) || !ctx.bytes(path).equals(bytes)) ctx.write(path, bytes);
  }
  const keep = keeper(new Map([...files].map(([path, file]) => [file, ctx.page(path)])), mendText);
  const replace = (target: Data, values: Data, isOurs: (key: string) => boolean): void => {
    for (const key of new Set([...Object.keys(target), ...Object.keys(values)].filter(isOurs)))
      target[key] = keeps(key) && Object.hasOwn(values, key) ? keep(values[key]) : undefined;
  };
  for (const [path, file] of files) {
    const meta = ctx.meta[path] as Data;
    replace(meta, file, (key) => !FILE_KEYS.has(key));
    const runs = (Number.parseInt(file.mode ?? '', 8) & 0o100) !== 0;
    if (runs !== (meta[EXECUTABLE] === true)) meta[EXECUTABLE] = runs || undefined;
  }
  replace(ctx.data, data, () => true);
}
