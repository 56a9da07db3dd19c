/** Where a value in data was set. */
import { posix } from 'node:path';
import type { Vertex } from '../graph/plan.js';
import { readsText } from '../run/aspects.js';
import { fingerprint } from '../tree/encoding.js';
import { showOrigin } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import type { Inspection } from './inspection.js';

export interface Setter {
  vertex: Vertex;
  /** The files that it may have taken the value from. */
  files: string[];
}

/**
 * The node that gave the data of `vertex` its value at `keys`. That is the first to have it: one that copies an object to add
 * a key, or takes a value over from a tree that it uses, has not set it.
 */
export function setterOf(inspection: Inspection, keys: readonly string[], vertex: Vertex): Setter | undefined {
  const valueAt = (at: readonly string[], some: Vertex): unknown =>
    at.reduce(getField, inspection.treeOf(some).data as unknown);
  const value = valueAt(keys, vertex);
  if (value === undefined) return undefined;
  const isValue = (other: unknown): boolean =>
    other === value || (other !== undefined && fingerprint(other) === fingerprint(value));
  const hasIt = (input: Vertex): boolean => isValue(valueAt(keys, input));
  // In a merge the last input wins.
  const holder = vertex.node.recipe.kind === 'metal' ? vertex.inputs.find(hasIt) : vertex.inputs.findLast(hasIt);
  if (holder) return setterOf(inspection, keys, holder);
  const reads = inspection.stepsOf(vertex).flatMap((step) => (step.head.kind === 'code' ? step.reads.all() : []));
  for (const { kind, slot, subject } of reads) {
    const [from, input] = [kind === 'data' ? (JSON.parse(subject) as string[]) : [], vertex.inputs[slot] as Vertex];
    // A node may have copied the value from another place in data. It is followed there if the last two keys are the same.
    if (from.length > 1 && from.at(-1) === keys.at(-1) && from.at(-2) === keys.at(-2) && isValue(valueAt(from, input)))
      return setterOf(inspection, from, input);
  }
  const files = reads.flatMap((read) => {
    if (read.kind === 'disk') return read.value === '' ? [] : [read.subject];
    const isRead = read.aspects && (read.slot > 0 || readsText(read.aspects));
    const entry = isRead && inspection.treeOf(vertex.inputs[read.slot]).find(read.subject);
    return entry ? [showOrigin(entry)] : [];
  });
  // A node such as `data` reads every file of its folder. The one that is named like a key is where the value came from.
  const named = files.filter((file) => keys.includes(posix.parse(file).name));
  return { vertex, files: [...new Set(named.length > 0 ? named : files)] };
}
