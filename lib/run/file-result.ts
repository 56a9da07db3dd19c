import { showValue } from '../errors/show-value.js';
import { didYouMean } from '../errors/suggest.js';
import type { File, FileChange } from '../graph/context.js';
import type { Content } from '../tree/content.js';
import { encode, isPortable } from '../tree/encoding.js';
import type { Edit, Later } from '../tree/entry.js';
import { type Fields, isPlainObject } from '../tree/fields.js';
import { Meta } from '../tree/meta.js';
import { KEEP } from '../tree/patch-update.js';
import { checkPath } from '../tree/path.js';
import { snapshot } from '../tree/value.js';
import { type Emits, toEmits } from './emissions.js';
import type { Originals } from './originals.js';

const KEYS = ['path', 'text', 'bytes', 'meta', 'wraps', 'emit', 'later'];

export interface FileOutcome {
  edits: readonly Edit[];
  emits?: Emits;
}

/** Throws unless `value` is a plain object with no other keys than `keys`. */
export function checkKeys(what: string, value: unknown, keys: readonly string[]): void {
  if (!isPlainObject(value)) throw new Error(`${what} is { ${keys.join(', ')} }, not ${showValue(value)}.`);
  for (const key in value) {
    if (keys.includes(key)) continue;
    const hint = didYouMean(key, keys) || (keys.includes('meta') ? ' Metadata goes under "meta".' : '');
    throw new Error(`${what} has no key "${key}".${hint}`);
  }
}

export function toMeta(meta: unknown): Meta | undefined {
  if (meta === undefined) return undefined;
  if (!isPlainObject(meta)) throw new Error(`"meta" must be a plain object, not ${showValue(meta)}.`);
  // Spread first, so that a page gives its keys and not a link to itself.
  return Meta.of(snapshot({ ...meta }) as Fields);
}

function toLater(later: NonNullable<FileChange['later']>): Later {
  checkKeys('"later"', later, ['by', 'options', 'note']);
  const options = encode(snapshot(later.options));
  if (!isPortable(options)) throw new Error('The options in "later" must be plain data.');
  return { by: String(later.by), options, note: later.note };
}

function toEdit(change: unknown, file: File, own: Content | undefined, originals: Originals): Edit {
  if (change === file) return {};
  if (!isPlainObject(change)) {
    const hint = typeof change === 'string' ? ' To replace the text, return { text }.' : '';
    throw new Error(
      `The result for a file is { path, text, bytes, meta }, a list of these, null or nothing, not ${showValue(change)}.${hint}`,
    );
  }
  checkKeys('The result for a file', change, KEYS);
  const { path = file.path, text: given, bytes, meta, wraps, later } = change as FileChange;
  // The text that `{ ...file }` brings along is no change.
  const text = own && given === originals.textOf(own) ? undefined : given;
  if (text !== undefined && bytes !== undefined)
    throw new Error('The result for a file has "text" or "bytes", not both.');
  if (later !== undefined && (text ?? bytes) !== undefined)
    throw new Error('The result for a file has "later" in place of "text" or "bytes", not beside it.');
  const target = path === file.path ? path : checkPath(path);
  const made = text === undefined && bytes === undefined ? own : originals.store(target, bytes ?? text, own);
  return {
    path: target === file.path ? undefined : target,
    content: made === own ? undefined : made,
    later: later && toLater(later),
    meta: meta === undefined || meta === file.meta ? undefined : toMeta(meta),
    wraps,
  };
}

/** Checks what a callback of `ctx.each` returned for `file`, whose contents are `own`. */
export function toOutcome(result: unknown, file: File, own: Content | undefined, originals: Originals): FileOutcome {
  if (result === undefined) return { edits: KEEP };
  if (result === null) return { edits: [] };
  const changes = (Array.isArray(result) ? result : [result]) as FileChange[];
  const edits = changes.map((change) => toEdit(change, file, own, originals));
  const emitting = changes.filter(({ emit }) => emit !== undefined);
  if (emitting.length > 1) throw new Error('Only one of the results for a file may have "emit".');
  return { edits, emits: emitting[0] && toEmits(emitting[0].emit) };
}
