import type { Marked } from 'marked';
import { marked } from '../libraries/lazily.js';
import { alerts } from './alerts.js';
import { footnotes, mayHaveFootnotes } from './footnotes.js';
import { ENGLISH, type Labels } from './labels.js';
import type { PageState } from './page-state.js';

export interface MarkdownSettings {
  /** For text within a line, such as a title: no paragraphs are made. */
  inline?: boolean;
  /** Gives the words for alerts and footnotes. It is called only when one is needed. */
  labels?(): Partial<Labels> | undefined;
  /** Is told of a footnote that leads nowhere, or is not used. */
  warn?(message: string): void;
}

let plain: Marked | undefined;

/** Markdown that is no page, such as a field. It has no path, so its own text keeps its footnotes apart from others. */
export function renderMarkdown(text: string, { inline, labels, warn }: MarkdownSettings = {}): string {
  plain ??= new (marked().Marked)();
  if (inline) return plain.parseInline(text, { async: false });
  if (!text.includes('[!') && !mayHaveFootnotes(text)) return plain.parse(text, { async: false });
  const page: PageState = {
    path: text,
    labels: () => ({ ...ENGLISH, ...labels?.() }),
    warn: (message) => warn?.(message),
  };
  return new (marked().Marked)(alerts(page), footnotes(page)).parse(text, { async: false });
}
