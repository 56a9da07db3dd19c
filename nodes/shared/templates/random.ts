import { createHash } from 'node:crypto';
import type { Rendering } from './rendering.js';

/** An item of `list`. The choice differs between pages and between calls, but not between builds. */
export function random<Item>({ page, draws }: Rendering, list: ArrayLike<Item>): Item | undefined {
  const draw = ++draws.count;
  return list[createHash('sha256').update(`${draw} ${page.file.source}`).digest().readUInt32BE() % list.length];
}
