import { showValue } from '../errors/show-value.js';
import { didYouMean } from '../errors/suggest.js';
import type { File, FileChange } from '../graph/context.js';
import type { Content } from '../tree/content.js';
import type { Edit } from '../tree/entry.js';
import { type Fields, isPlainObject } from '../tree/fields.js';
import { Meta } from '../tree/meta.js';
import { checkPath } from '../tree/path.js';
import { snapshot } from '../tree/value.js';
import type { Originals } from './originals.js';

const KEYS = ['path', 'text', 'bytes', 'meta', 'wraps'];
const KEEP: readonly Edit[] = [{}];

function toEdit(change: unknown, file: File, own: Content | undefined, originals: Originals): Edit {
  if (change === file) return {};
  if (!isPlainObject(change)) {
    const hint = typeof change === 'string' ? ' To replace the text, return { text }.' : '';
    throw new Error(
      `The result for a file is { path, text, bytes, meta }, a list of these, null or nothing, not ${showValue(change)}.${hint}`,
    );
  }
  for (const key in change) {
    if (!KEYS.includes(key))
      throw new Error(
        `The result for a file has no key "${key}".${didYouMean(key, KEYS) || ' Metadata goes under "meta".'}`,
      );
  }
  const { path = file.path, text, bytes, meta, wraps } = change as FileChange;
  if (text !== undefined && bytes !== undefined)
    throw new Error('The result for a file has "text" or "bytes", not both.');
  if (meta !== undefined && !isPlainObject(meta))
    throw new Error(`"meta" must be a plain object, not ${showValue(meta)}.`);
  const target = path === file.path ? path : checkPath(path);
  const content = text === undefined && bytes === undefined ? own : originals.store(target, bytes ?? text, own);
  return {
    path: target === file.path ? undefined : target,
    content: content === own ? undefined : content,
    // Spread first, so that a page gives its keys and not a link to itself.
    meta: meta && Meta.detached(snapshot({ ...meta }) as Fields),
    wraps,
  };
}

/** Checks what a callback of `ctx.each` returned for `file`, whose contents are `own`. */
export function toEdits(result: unknown, file: File, own: Content | undefined, originals: Originals): readonly Edit[] {
  if (result === undefined) return KEEP;
  if (result === null) return [];
  if (!Array.isArray(result)) return [toEdit(result, file, own, originals)];
  return result.map((change) => toEdit(change, file, own, originals));
}
