import { createRequire } from 'node:module';

/** ` Did you mean "post.hbs"?` for the candidate nearest to `name`, or nothing if none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const { distance } = createRequire(import.meta.url)('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const typed = name.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    const shortened = Math.min(typed.length, known.length) > 2 && (known.startsWith(typed) || typed.startsWith(known));
    const apart = Math.min(distance(typed, known), shortened ? 2.5 : Infinity);
    if (apart < least && apart < typed.length) [best, least] = [candidate, apart];
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}
