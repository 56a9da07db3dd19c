/** The lists and links that the panels are made of. */
import type { FileRow } from '../../explain/fold.js';
import { html, type Markup } from '../markup.js';

/** `parts` are shown when the row is opened. */
export type Row = [name: Markup | string, note?: string, parts?: Row[]];

export const count = (number: number): string => number.toLocaleString('en');

export const counted = (number: number, noun: string): string => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

/** The address that selects a step or one of its parts. */
export const nodeLink = (id: string): string => `?node=${encodeURIComponent(id)}`;

export const fileLink = (path: string): Markup => html`<a href="?file=${encodeURIComponent(path)}">${path}</a>`;

export function fileRow({ path, note, parts }: FileRow): Row {
  return [parts || note === 'removed' ? path : fileLink(path), note, parts?.map(fileRow)];
}

function listOf(rows: readonly Row[]): Markup {
  const itemOf = ([name, note, parts]: Row): Markup => {
    const line = html`<code>${name}</code><small>${note}</small>`;
    return parts
      ? html`<li><details><summary>${line}</summary>${listOf(parts)}</details></li>`
      : html`<li>${line}</li>`;
  };
  return html`<ul>${rows.map(itemOf)}</ul>`;
}

/** A list under a heading, or nothing if it is empty. `total` is the number beside the heading. */
export function section(
  title: string,
  rows: readonly Row[],
  { kind = 'plain', total, footer }: { kind?: string; total?: number; footer?: Markup | string | false } = {},
): Markup | false {
  return (
    rows.length > 0 &&
    html`<section class="${kind}"><h3>${title} <span>${total !== undefined && count(total)}</span></h3>${listOf(rows)}${footer && html`<p>${footer}</p>`}</section>`
  );
}
