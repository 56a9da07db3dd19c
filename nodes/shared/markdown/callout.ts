/** The markup of a callout, which is GitHub's for an alert. */
import { escapeHtml } from '../html/escape.js';
import type { Labels } from './labels.js';

type Type = 'note' | 'tip' | 'important' | 'warning' | 'caution';

/** Each of the five looks, with the words that other tools have for it. */
const WORDS: Record<Type, string> = {
  note: 'note info abstract summary tldr todo quote cite seealso',
  tip: 'tip hint success check done',
  important: 'important question help faq example',
  warning: 'warning attention',
  caution: 'caution danger error failure fail missing bug',
};
const TYPES = new Map(
  Object.entries(WORDS).flatMap(([type, words]) => words.split(' ').map((word) => [word, type as Type] as const)),
);

export const calloutType = (word: string): Type | undefined => TYPES.get(word);

export interface Callout {
  /** Such as `note` or `danger`. It gives the look, and the title if there is none. */
  word: string;
  /** HTML. An empty one means none. */
  title?: string;
  fold?: 'open' | 'closed';
}

export function calloutHtml({ word, title, fold }: Callout, body: string, labels: () => Labels): string {
  const classes = `class="markdown-alert markdown-alert-${calloutType(word) ?? 'note'}"`;
  const usual = (): string =>
    escapeHtml(Object.hasOwn(labels(), word) ? labels()[word as Type] : word.charAt(0).toUpperCase() + word.slice(1));
  if (fold) {
    const summary = `<summary class="markdown-alert-title">${title || usual()}</summary>`;
    return `<details ${classes}${fold === 'open' ? ' open' : ''}>\n${summary}\n${body}</details>\n`;
  }
  const heading = title === '' ? '' : `<p class="markdown-alert-title">${title ?? usual()}</p>\n`;
  return `<div ${classes} role="note">\n${heading}${body}</div>\n`;
}
