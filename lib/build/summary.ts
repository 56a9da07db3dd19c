import { forEachTrace, type Note, notesOf, type Step } from '../run/step.js';

/** All that a build needs of a node whose inputs have not changed. */
export interface Summary {
  warnings: readonly Note[];
  /** Files outside the trees that it read, with what it saw. */
  outside: [path: string, value: string][];
  /** How many files it works on. */
  files: number;
  /** For a node that joins trees: they share a path or an identity, so a file may not pass through it as it is. */
  tangled?: boolean;
}

/** The files that the calls of `each` matched; for a callback without one, those that it read, changed or made. */
export function filesOf(steps: readonly Step[]): number {
  const [{ reads, changes, created }] = steps as [Step];
  if (steps.length > 1)
    return steps.reduce((sum, step) => sum + (step.context === undefined ? 0 : step.changes.size), 0);
  const read = reads.filter(({ kind, slot, subject }) => kind === 'file' && slot === 0 && !changes.has(subject));
  return read.length + changes.size + created.length;
}

export function summarise(steps: readonly Step[]): Summary {
  const outside = new Map<string, [string, string]>();
  forEachTrace(steps, ({ reads }) => {
    for (const read of reads) {
      if (read.kind === 'disk') outside.set(read.subject + read.value, [read.subject, read.value]);
    }
  });
  return { warnings: steps.flatMap(notesOf), outside: [...outside.values()], files: filesOf(steps) };
}
