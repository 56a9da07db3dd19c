/** Follows one file back through the graph, to its source or to the node that made it. */
import type { Vertex } from '../graph/plan.js';
import type { Read } from '../run/read.js';
import { type Step, WHOLE } from '../run/step.js';
import type { Entry } from '../tree/entry.js';
import type { Inspection } from './inspection.js';

/** A node that did something to the file. */
export interface Touch {
  vertex: Vertex;
  /** None if the node made the file. */
  before: Entry | undefined;
  after: Entry;
  /** What the node read for this file, with one list for each of its steps. */
  reads: (readonly Read[])[];
  /** Why the node last worked on it. */
  cause: string | undefined;
}

/** The nodes that touched `entry`, a file in the tree of `vertex`, the earliest first. */
export function lineageOf(inspection: Inspection, vertex: Vertex, entry: Entry): Touch[] {
  const touches: Touch[] = [];
  for (let [at, file]: [Vertex | undefined, Entry | undefined] = [vertex, entry]; at && file; ) {
    const after: Entry = file;
    if (at.node.recipe.kind !== 'metal') {
      [at, file] = passedFrom(inspection, at, after);
      continue;
    }
    const input = inspection.treeOf(at.inputs[0]);
    // The identity of a copy is that of its original, followed by the node and the copy's path.
    const copied = after.id.indexOf(`>${at.label}:`);
    file = input.find(copied < 0 ? after.id : after.id.slice(0, copied));
    if (!file || !isSame(file, after)) touches.unshift(touchOf(at, inspection.stepsOf(at), file, after));
    at = at.inputs[0];
  }
  return touches;
}

function isSame(a: Entry, b: Entry): boolean {
  return a.path === b.path && a.content.key === b.content.key && a.meta.equals(b.meta);
}

/** The input of a merge or a branch that a file came through. */
function passedFrom(inspection: Inspection, { inputs }: Vertex, file: Entry): [Vertex | undefined, Entry | undefined] {
  for (const input of inputs.toReversed()) {
    const tree = inspection.treeOf(input);
    const found = [tree.get(file.path), tree.find(file.id)].find(
      (other) => other?.path === file.path && other.content.key === file.content.key && file.id.startsWith(other.id),
    );
    if (found) return [input, found];
  }
  return [undefined, undefined];
}

/** The key of the result in this step that worked on the file or made it, if there is one. */
function keyFor({ head, patch, results }: Step, before: Entry | undefined, after: Entry): string | undefined {
  const ids = [after.id, ...(before ? [before.id] : [])];
  if (head.kind === 'each') return ids.find((id) => results.get(id));
  if (ids.some((id) => patch.edited.get(id))) return WHOLE;
  const made = (key: string): boolean => results.get(key)?.created.some((id) => after.id.startsWith(id)) === true;
  return before ? undefined : results.keys().find(made);
}

function touchOf(vertex: Vertex, steps: readonly Step[], before: Entry | undefined, after: Entry): Touch {
  const touch: Touch = { vertex, before, after, reads: [], cause: undefined };
  // What a callback has read so far counts for everything that it does afterwards.
  const soFar: (readonly Read[])[] = [];
  for (const step of steps) {
    const { kind } = step.head;
    if (kind === 'code') soFar.push(step.readsOf(WHOLE));
    const key = keyFor(step, before, after);
    if (key === undefined) continue;
    touch.reads.push(...soFar.splice(0), kind === 'code' ? [] : step.readsOf(key));
    touch.cause = step.results.get(key)?.cause;
  }
  return touch;
}
