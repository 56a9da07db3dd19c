/**
 * Answers "where did this file come from, and why was it built?" for `brocsmith explain` and the server's graph page.
 *
 * Dependencies are recorded by reading and never declared, so the Brocfile does not show them. This folder turns the reads that
 * the engine keeps for its cache into the user's terms: files on disk, keys, and the features that the Brocfile calls. It changes
 * nothing. `lineage.ts` and `ingredients.ts` follow an output backwards, `dependents.ts` follows a source forwards, `outline.ts`
 * groups the nodes by feature, and `story.ts` sums up one build.
 */

import type { Vertex } from '../graph/plan.js';
import { CAUSES, isEditOf, savedOf, wordsOf } from '../run/cause.js';
import { encode } from '../tree/encoding.js';
import { byPath, type Entry } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import { type DataUse, Ingredients } from './ingredients.js';
import type { Inspection } from './inspection.js';
import { lineageOf, type Touch } from './lineage.js';
import { featureLabel, featureOf, shownFile } from './names.js';
import { reasonFor } from './reason.js';

/** Where an output file came from, and why it was last built. */
export interface Explanation {
  path: string;
  /** The file on disk that it began as; none if a node made it. */
  source: string | undefined;
  /** One for each feature, with the last of its nodes that touched the file. */
  nodes: { vertex: Vertex; label: string; did: string; createdAt: string | undefined }[];
  /** The other files that went into it, those whose contents did first. */
  files: { path: string; parts: string[] }[];
  data: DataUse[];
  lastBuilt: string;
}

/** The touches by the parts of one feature, such as `markdown` and `markdown paths`, as one. */
function byFeature(touches: readonly Touch[]): Touch[] {
  const joined: Touch[] = [];
  for (const touch of touches) {
    const [last, feature] = [joined.at(-1), featureOf(touch.vertex)];
    const goesOn = last && feature && featureOf(last.vertex) === feature;
    joined.push(goesOn ? { ...touch, before: joined.pop()?.before } : touch);
  }
  return joined;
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
 * Why the file was last built. Once one node changes its contents, every later node has to run, so the last one's cause is seldom
 * the real reason. This takes the first node that ran because of the same saved files. If no saved file is known, it takes the
 * last node whose cause is more than that an earlier node changed this file.
 */
function lastBuilt(touches: readonly Touch[], source: string | undefined, cwd: string): string {
  const writers = touches.filter(({ before, after }) => before?.content.key !== after.content.key);
  const savedFor = (touch: Touch | undefined): string[] =>
    savedOf(touch?.cause ?? '')
      .split('\0')
      .filter(Boolean);
  const saved = savedFor(writers.at(-1));
  const earlier = writers.findLast(({ before, cause }) => !before || !isEditOf(before.id, cause));
  const isFirstTime = [CAUSES.firstRun, CAUSES.newFile].includes(wordsOf(earlier?.cause ?? ''));
  const isFromSave = (touch: Touch): boolean => saved.every((path) => savedFor(touch).includes(path));
  const writer = saved.length > 0 ? writers.find(isFromSave) : earlier && !isFirstTime ? earlier : writers.at(-1);
  if (!writer) return `No node changes its contents: it follows ${source}.`;
  return reasonFor(featureLabel(writer.vertex), writer.cause ?? CAUSES.input, cwd);
}

export function explain(inspection: Inspection, entry: Entry): Explanation {
  const touches = lineageOf(inspection, inspection.root, entry);
  const ingredients = new Ingredients(inspection, touches);
  const files = Array.from(ingredients.files, ([path, parts]) => ({ path, parts: [...parts] }))
    .filter(({ path }) => path !== entry.origin)
    .map(({ path, parts }) => ({ path: shownFile(path, inspection.cwd), parts }))
    .sort((a, b) => Number(b.parts.includes('contents')) - Number(a.parts.includes('contents')) || byPath(a, b));
  const source = entry.origin && shownFile(entry.origin, inspection.cwd);
  return {
    path: entry.path,
    source,
    nodes: byFeature(touches).map((touch) => ({
      vertex: touch.vertex,
      label: featureLabel(touch.vertex),
      did: actionsOf(touch, inspection.unseen.get(touch.vertex)),
      createdAt: touch.vertex.node.site.show(inspection.cwd),
    })),
    files,
    data: ingredients.data.sort((a, b) => (a.key < b.key ? -1 : 1)),
    lastBuilt: lastBuilt(touches, source, inspection.cwd),
  };
}
