import { type Data, feature, type Input, metal, type Node, refuse } from 'brocsmith';
import { isRecord } from './shared/reading/key-path.js';

function mergeInto(target: Data, added: Data): void {
  for (const [key, value] of Object.entries(added)) {
    const present = isRecord(value) ? target[key] : undefined;
    if (isRecord(present)) mergeInto(present, value);
    else target[key] = value;
  }
}

/** Adds tree-wide data, such as `{ site: { title, url } }`. Objects merge deeply with what is there. */
export const metadata = feature('metadata', (input: Input, data: Data): Node => {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    refuse('metadata', "metadata takes an object, such as { site: { title: 'Notes' } }.");
  }
  return metal(input, (_files, ctx) => mergeInto(ctx.data, data), { name: 'metadata', cacheKey: { ...data } });
});
