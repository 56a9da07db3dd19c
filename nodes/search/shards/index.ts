/** The index in shards: what a page hands to it, its entry file, and the gathers that write it. */
import { posix } from 'node:path';
import type { Context, Data, FileTask, GatherCallback } from 'brocsmith';
import type { Entry } from '../../../components/partials/search/fields.js';
import { type LanguageParts, SHARDS_VERSION } from '../../../components/partials/search/shard-format.js';
import { BUCKET_STEPS } from './buckets.js';

const MODULE = new URL('./steps.js', import.meta.url);

export interface StepOptions {
  indexPath: string;
  config: Data;
}

/** A page as its file of text has it: a line of JSON, and then the content, which is indexed without being decoded. */
export const packEntry = ({ content, ...head }: Entry): Buffer => Buffer.from(`${JSON.stringify(head)}\n${content}`);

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
export const shardSteps = (options: StepOptions): (GatherCallback | FileTask)[] => [
  ...BUCKET_STEPS,
  ...['chunk', 'group', 'top'].map((name) => ({ module: MODULE, export: name, options })),
];

/** A site's own copy of the component `search` up to version 1.2.0 has these words, which later ones do not. */
const IN_OLD_READER = 'This script cannot read an index of version';

/** Warns of a script in the site that would fail on these shards in the browser. */
export function checkReaders(ctx: Context): Promise<void> {
  return ctx.each('**/*.js', (file) => {
    if (!file.isText || !file.text.includes(IN_OLD_READER)) return;
    ctx.warn(
      'Your copy of the component "search" is too old to read an index with "shards", so searching will fail. ' +
        'Update it with "npx brocsmith add search", or delete it to use the one that ships with brocsmith.',
    );
  });
}
