import { MOST_SAVED, savedOf, wordsOf } from '../run/cause.js';
import { shownFile } from './names.js';

/** Why the feature `label` worked on a file, starting at the saved files that led to it. */
export function reasonFor(label: string, cause: string, cwd: string): string {
  const [words, saved] = [wordsOf(cause), savedOf(cause).split('\0').filter(Boolean).sort()];
  if (saved.length === 0) return `${label} worked on it because ${words}.`;
  const names = saved.map((path) => shownFile(path, cwd));
  const files = new Intl.ListFormat('en-GB').format(
    names.length < MOST_SAVED ? names : [...names.slice(0, -1), 'more'],
  );
  const fate = ['is gone', 'appeared'].find((each) => words === `${saved} ${each}`) ?? 'changed';
  const value = /^data (.+) changed$/s.exec(words)?.[1];
  return `${files} ${fate}${value ? `, and with it the value ${value}` : ''}, so ${label} worked on it.`;
}
