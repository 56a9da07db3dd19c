/** The themes that come with brocsmith, as the command line knows them. */
import { didYouMean } from '../errors/suggest.js';
import { UsageError } from './command.js';

export const THEMES = ['blog', 'docs'] as const;
export type ThemeName = (typeof THEMES)[number];

/** `kind` is the word that the flag uses: theme or template. */
export function themeNamed(name: string, kind = 'theme'): ThemeName {
  const found = THEMES.find((each) => each === name);
  if (found) return found;
  throw new UsageError(`There is no ${kind} "${name}". There are ${THEMES.join(' and ')}.${didYouMean(name, THEMES)}`);
}
