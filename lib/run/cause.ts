import { type Facet, observeFacet } from './aspects.js';
import type { Read, World } from './read.js';

/** Why something was worked on, where no single read is to blame. */
export const CAUSES = {
  volatile: 'the node is volatile',
  input: 'its input changed',
  firstRun: 'there was no earlier result',
  newFile: 'the file is new',
  emitted: 'what was emitted for it changed',
  code: 'its code or options changed, or do not last across processes',
  nearlyAll: 'nearly all other files had to be worked on again',
  shared: 'something that the node reads for all files changed',
};

const FACETS: Record<Facet, string> = {
  at: 'the path',
  path: 'the path',
  origin: 'the source',
  type: 'the contents',
  content: 'the contents',
  body: 'the contents',
  keys: 'the metadata keys',
  meta: 'the metadata',
};

/** A read in words, such as `data site.title`. */
function describeRead({ kind, subject }: Read): string {
  if (kind === 'list') return subject === '"**"' ? 'the list of files' : `the list of files matching ${subject}`;
  if (kind === 'having') return `the list of files with "${subject}"`;
  if (kind === 'stem') return `the files that began as ${subject}`;
  if (kind === 'env') return `the variable ${subject}`;
  if (kind === 'clock') return `whether ${new Date(Number(subject)).toISOString()} has passed`;
  if (kind === 'call')
    return subject === '?'
      ? 'a function that cannot be checked may have'
      : `the answer of ${[JSON.parse(subject)].flat()[0]}()`;
  if (kind !== 'data' && kind !== 'keys') return subject;
  const keys = (JSON.parse(subject) as string[]).join('.');
  return kind === 'data' ? `data ${keys}` : `the keys of data ${keys}`.trim();
}

/** Why a read no longer holds, in words. */
export function describeStale(read: Read, world: World): string {
  const { kind, subject, seen, aspects } = read;
  if (kind === 'path' || kind === 'id') return `${subject} appeared`;
  if (!aspects) return `${describeRead(read)} changed`;
  const now = world.trees[read.slot]?.find(subject);
  if (!now) return `${subject} is gone`;
  // After a restart only a hash of the old file is known, so the part that changed is not.
  if (!seen) return `${subject} changed`;
  const facet = aspects.facets.find((each) => observeFacet(seen, each) !== observeFacet(now, each));
  const key = aspects.keys.find((each) => seen.meta.fingerprintAt(each) !== now.meta.fingerprintAt(each));
  return `${facet ? FACETS[facet] : `"${key}"`} of ${subject} changed`;
}

/** Whether a cause says no more than that the file `id` came with other contents. */
export function isEditOf(id: string, cause: string | undefined): boolean {
  const words = wordsOf(cause ?? '');
  return words === `${id} changed` || words === editOf(id);
}

export const editOf = (id: string): string => `${FACETS.content} of ${id} changed`;

/**
 * The paths of the saved files that a change began at, joined by NUL; empty if none is known. They follow the words of a
 * cause in the same way, so that the two are stored and handed on as one text.
 */
export type Saved = string;

/** A reason names at most this many saved files. */
export const MOST_SAVED = 5;

export function joinSaved(a: Saved, b: Saved): Saved {
  if (a === b || b === '') return a;
  if (a === '') return b;
  return [...new Set(`${a}\0${b}`.split('\0'))].slice(0, MOST_SAVED).join('\0');
}

export const withSaved = (words: string, saved: Saved): string => (saved === '' ? words : `${words}\0${saved}`);

export const wordsOf = (cause: string): string => cause.split('\0', 1)[0] as string;

export function savedOf(cause: string): Saved {
  const at = cause.indexOf('\0');
  return at < 0 ? '' : cause.slice(at + 1);
}
