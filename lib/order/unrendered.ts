/** A page that has its final URL under an ending such as `.md` needs a later step that renders it. */
import type { Done, Place } from './places.js';
import { pendingEnding } from './readings.js';
import { type Finding, sourceOf } from './rule.js';
import { type Traits, UNRENDERED } from './traits.js';

/** The findings for one step, by file. */
export type Unrendered = [id: string, findings: Finding[]][];

export const leavesUnrendered = (place: Place, traits: Traits): boolean =>
  traits.of(place, 'sets').has(UNRENDERED) || traits.of(place, 'leaves').size > 0;

function find({ step, made }: Place, later: readonly Done[], id: string): Finding[] {
  const { edited, created } = step.patch;
  const isLeft = edited.get(id)?.edits.some(({ meta }) => meta?.has(UNRENDERED));
  const file = isLeft ? made.own(id) : created.get(id);
  const ending = file && pendingEnding(file);
  if (!ending) return [];
  const isSettled = later.some(({ steps }) =>
    steps.some(({ patch }) => {
      const edits = patch.edited.get(id)?.edits;
      return edits && (edits.length === 0 || edits.some(({ path }) => path !== undefined && !path.endsWith(ending)));
    }),
  );
  return isSettled ? [] : [{ kind: 'unrendered', name: ending, file: sourceOf(file) }];
}

/** `later` are the step's own node and those that its files go on to pass. `before` is what the last check found. */
export function unrenderedBy(place: Place, later: readonly Done[], before: Unrendered | undefined): Unrendered {
  const { edited, created } = place.step.patch;
  const isKnown = before && later.every(({ touched }) => touched);
  const findings = new Map(isKnown ? before : []);
  const ids = isKnown ? later.flatMap(({ touched }) => [...(touched ?? [])]) : [...edited.keys(), ...created.keys()];
  for (const id of new Set(ids)) {
    const found = find(place, later, id);
    if (found.length > 0) findings.set(id, found);
    else findings.delete(id);
  }
  return [...findings];
}
