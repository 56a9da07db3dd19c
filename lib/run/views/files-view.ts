import { types } from 'node:util';
import type { Data, Files } from '../../graph/context.js';
import { isPlainObject } from '../../tree/fields.js';
import { objectView } from './object-view.js';
import type { View } from './view.js';

/** `files`: path to text. */
export function filesView(view: View): Files {
  return objectView({
    get: (path) => view.read(path),
    has: (path) => view.has(path),
    keys: () => view.list('**'),
    set: (path, value) => view.set(path, value),
    remove: (path) => view.remove(path),
  });
}

/** `ctx.meta`: path to metadata. */
export function metaByPathView(view: View): Record<string, Data> {
  const replace = (path: string, value: unknown): void => {
    view.checkWritable();
    const { id } = view.require(path);
    const meta = view.meta(id);
    if (value === meta) return;
    if (!isPlainObject(value)) throw new Error(`The metadata of "${path}" must be a plain object.`);
    const fields = Object.entries(value);
    for (const key of Object.keys(meta)) delete meta[key];
    for (const [key, field] of fields) meta[key] = field;
    view.draft.follow(id, types.isProxy(value) ? undefined : value);
  };
  return objectView({
    get(path) {
      const entry = view.lookUp(path);
      return entry && view.meta(entry.id);
    },
    has: (path) => view.has(path),
    keys: () => view.list('**'),
    set: replace,
    remove(path) {
      if (view.has(path)) replace(path, {});
    },
  });
}
