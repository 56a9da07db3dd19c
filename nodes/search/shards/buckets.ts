/**
 * Brings the pages of each language into as many chunks as their number calls for. Listing them to count them would cost
 * every edit a look at the whole site. So they come in a fixed number of buckets, and only the sizes of those are added.
 */
import type { Emitted, GatherCallback } from 'brocsmith';
import { roomFor, scaleFor } from './numbers.js';

/** The key under which a page hands on its entry. Without `bucket` it is that of a language's total. */
export type BucketKey = [lang: string, bucket?: number];
/** `room` is what `scaleFor` takes. It is a part of each later key, so a new scale makes all of them anew. */
export type ChunkKey = [lang: string, chunk: number, room: number];

const count: GatherCallback = (key, pages) => {
  const [lang]: BucketKey = JSON.parse(key);
  return { emit: { [key]: pages, [JSON.stringify([lang] satisfies BucketKey)]: pages.length } };
};

/** Tells each bucket the room of its language. */
const total: GatherCallback = (key, items) => {
  const [, bucket]: BucketKey = JSON.parse(key);
  if (bucket !== undefined) return { emit: { [key]: items[0]?.value } };
  const room = roomFor(items.reduce((sum, { value }) => sum + value, 0));
  return { emit: Object.fromEntries(items.map(({ from }) => [from, room])) };
};

const route: GatherCallback = (key, items) => {
  const [lang, bucket = 0]: BucketKey = JSON.parse(key);
  const [pages, room] = [items.find(({ from }) => from === key), items.find(({ from }) => from !== key)];
  const chunk: ChunkKey = [lang, bucket % scaleFor(room?.value).chunks, room?.value];
  return { emit: { [JSON.stringify(chunk)]: pages?.value } };
};

export const BUCKET_STEPS = [count, total, route];

/** The pages in the buckets of a chunk, by path. */
export const pagesIn = (buckets: readonly Emitted[]): Emitted[] =>
  buckets.flatMap(({ value }): Emitted[] => value).sort((a, b) => (a.from < b.from ? -1 : 1));
