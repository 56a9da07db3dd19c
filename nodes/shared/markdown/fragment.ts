import { marked } from '../libraries/lazily.js';
import { alerts } from './alerts.js';
import { footnotes, mayHaveFootnotes } from './footnotes.js';
import { ENGLISH, type Labels } from './labels.js';
import type { PageState } from './page-state.js';

/**
 * Markdown from a field, if it has alerts or footnotes, rendered as in a page. It has no path, so its own text keeps its
 * notes apart from others. `words` is asked only when a label is needed.
 */
export function withAlertsAndFootnotes(
  text: string,
  words: () => Partial<Labels> | undefined,
  warn: (message: string) => void,
): string | undefined {
  if (!text.includes('[!') && !mayHaveFootnotes(text)) return undefined;
  const page: PageState = { path: text, labels: () => ({ ...ENGLISH, ...words() }), warn: (message) => warn(message) };
  return new (marked().Marked)(alerts(page), footnotes(page)).parse(text, { async: false });
}
