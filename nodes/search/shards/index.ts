/** The index in shards: its entry file, and the gathers that write it. */
import { posix } from 'node:path';
import type { Data, FileTask } from 'brocsmith';
import { type LanguageParts, SHARDS_VERSION } from '../../../components/partials/search/shard-format.js';

/** A wide group and a whole table take a step each. `tails` is made of the wide groups of `letters`, so it is one behind. */
const STEPS = ['chunk', 'narrowGroup', 'stretch', 'stretch', 'stretch', 'entry'] as const;
const MODULE = new URL('./steps.js', import.meta.url);

export interface StepOptions {
  step: (typeof STEPS)[number];
  indexPath: string;
  config: Data;
}

/** Beside `search-index.json` it is `search-index/`. */
export function folderOf(indexPath: string): string {
  const { length } = posix.extname(indexPath);
  return `${length > 0 ? indexPath.slice(0, -length) : `${indexPath}-parts`}/`;
}

export function entryFile(indexPath: string, config: Data, languages: Record<string, LanguageParts> = {}): string {
  const folder = `${encodeURIComponent(posix.basename(folderOf(indexPath)))}/`;
  const index = { version: SHARDS_VERSION, generator: 'brocsmith', config, shards: { folder, languages } };
  return `${JSON.stringify(index)}\n`;
}

/** The gathers, in their order. */
export const shardSteps = (indexPath: string, config: Data): FileTask[] =>
  STEPS.map((step) => ({ module: MODULE, options: { step, indexPath, config } satisfies StepOptions }));
