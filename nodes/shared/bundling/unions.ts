/** For a set of names that all files add to. It is gathered by chunks, so that an edit does not read every file's part again. */
import type { Emitted } from 'brocsmith';

const CHUNKS = 128;

/** The key under which the file at `path` emits its names. */
export function chunkOf(path: string): string {
  let hash = 0;
  for (let at = 0; at < path.length; at++) hash = (hash * 31 + path.charCodeAt(at)) % 1_000_003;
  return String(hash % CHUNKS);
}

/** The names in the lists that were emitted, each once and in order. */
export function unionOf(items: readonly Emitted[]): string[] {
  return [...new Set(items.flatMap(({ value }): string[] => value))].sort();
}
