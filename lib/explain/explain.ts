import { CAUSES, isEditOf } from '../run/cause.js';
import { encode } from '../tree/encoding.js';
import { byPath, type Entry } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import { type DataUse, Ingredients } from './ingredients.js';
import type { Inspection } from './inspection.js';
import { lineageOf, type Touch } from './lineage.js';

/** Where an output file came from, and why it was last built. */
export interface Explanation {
  path: string;
  /** The file on disk that it began as; none if a node made it. */
  source: string | undefined;
  nodes: { label: string; did: string; createdAt: string | undefined }[];
  /** The other files that went into it, those whose contents did first. */
  files: { path: string; parts: string[] }[];
  data: DataUse[];
  lastBuilt: string;
}

function actionsOf({ before, after }: Touch, unseen: string | undefined): string {
  const uncached = unseen ? `; not cached, as ${unseen}` : '';
  if (!before) return `made it${uncached}`;
  const [old, now] = [before.meta.fields, after.meta.fields];
  const keys = Object.keys({ ...old, ...now }).filter(
    (key) => encode(getField(old, key)) !== encode(getField(now, key)),
  );
  const actions = [
    before.content.key !== after.content.key && 'changed the contents',
    before.path !== after.path && `${before.id === after.id ? 'moved' : 'copied'} it to ${after.path}`,
    keys.length > 0 && `set ${keys.join(', ')}`,
  ];
  return actions.filter(Boolean).join('; ') + uncached;
}

/**
 * The last node to write the file ran last. If only because the file reached it changed, the reason lies with the
 * writer before it.
 */
function lastBuilt(touches: readonly Touch[], source: string | undefined): string {
  const writers = touches.filter(({ before, after }) => before?.content.key !== after.content.key);
  const earlier = writers.findLast(({ before, cause }) => !before || !isEditOf(before.id, cause));
  const isFirstTime = earlier?.cause === CAUSES.firstRun || earlier?.cause === CAUSES.newFile;
  const writer = earlier && !isFirstTime ? earlier : writers.at(-1);
  if (!writer) return `No node changes its contents: it follows ${source}.`;
  return `${writer.vertex.label} worked on it because ${writer.cause ?? CAUSES.input}.`;
}

export function explain(inspection: Inspection, entry: Entry): Explanation {
  const touches = lineageOf(inspection, inspection.root, entry);
  const ingredients = new Ingredients(inspection, touches);
  const files = Array.from(ingredients.files, ([path, parts]) => ({ path, parts: [...parts] }))
    .filter(({ path }) => path !== entry.origin)
    .sort((a, b) => Number(b.parts.includes('contents')) - Number(a.parts.includes('contents')) || byPath(a, b));
  return {
    path: entry.path,
    source: entry.origin,
    nodes: touches.map((touch) => ({
      label: touch.vertex.label,
      did: actionsOf(touch, inspection.unseen.get(touch.vertex)),
      createdAt: touch.vertex.node.site.show(inspection.cwd),
    })),
    files,
    data: ingredients.data.sort((a, b) => (a.key < b.key ? -1 : 1)),
    lastBuilt: lastBuilt(touches, entry.origin),
  };
}
