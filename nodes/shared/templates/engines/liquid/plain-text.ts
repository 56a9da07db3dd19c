/**
 * Liquid escapes nothing by itself, and its layouts count on that for excerpts and HTML in data. But a title is text, and
 * most layouts print it without `escape`. So the values of a few keys are escaped where they are printed unchanged.
 */
import { escapeHtml } from '../../../html/index.js';

const KEYS = new Set<unknown>(['title', 'description', 'author']);

export class PlainText {
  /** Each such value that a template has read, and how it is printed. */
  readonly #escaped = new Map<string, string>();

  note(key: unknown, value: unknown): void {
    if (typeof value !== 'string' || !KEYS.has(key) || !/[&<>"]/.test(value)) return;
    // Whoever knows Jekyll may have typed an entity.
    this.#escaped.set(value, escapeHtml(value).replace(/&amp;(?=#?\w+;)/g, '&'));
  }

  printed(value: unknown): unknown {
    return this.#escaped.get(value as string) ?? value;
  }

  /** `value` as it was before printing, for a filter that escapes what `capture` has gathered. */
  restored(value: unknown): unknown {
    if (typeof value !== 'string') return value;
    return [...this.#escaped].reduce((text, [typed, escaped]) => text.replaceAll(escaped, () => typed), value);
  }
}
