/** Gives the element that a list of attributes follows, or lies within, those attributes. */
import { escapeHtml } from '../../kit.js';
import type { Arguments, Call } from './call.js';

/** Where the element starts with which `html` ends, or -1. */
function startOfLast(html: string): number {
  const end = html.slice(html.lastIndexOf('<'));
  if (/^<(img|hr)\b[^>]*>\s*$/.test(end)) return html.length - end.length;
  const name = /^<\/(\w+)>\s*$/.exec(end)?.[1];
  let [at, depth] = [html.length - end.length, 1];
  while (name !== undefined && at > 0) {
    at = html.lastIndexOf('<', at - 1);
    const [, slash, other] = /^<(\/?)(\w+)/.exec(html.slice(at, at + 16)) ?? [];
    if (other === name) depth += slash ? 1 : -1;
    if (depth === 0) return at;
  }
  return -1;
}

function withAttributes(html: string, start: number, args: Arguments): string {
  const end = html.indexOf('>', start);
  let tag = html.slice(start, end);
  for (const [name, value] of Object.entries(args).filter(([key]) => /^[\w-]+$/.test(key))) {
    const had = new RegExp(` ${name}="([^"]*)"`).exec(tag);
    const text = (name === 'class' && had ? `${had[1]} ` : '') + (value === true ? '' : escapeHtml(String(value)));
    tag = `${had ? tag.replace(had[0], '') : tag} ${name}="${text}"`;
  }
  return html.slice(0, start) + tag + html.slice(end);
}

/** The HTML that follows a list of attributes, with them on its first element. */
export const withAttributesBelow = ({ args }: Call, html: string): string =>
  /^<\w/.test(html) ? withAttributes(html, 0, args) : html;

/** Changes `parts`, the HTML up to the call. If the call has no element there, it is shown as it was typed. */
export function addAttributes({ name, args, unnamed = [] }: Call, parts: string[]): void {
  const isHeading = name === 'attributes:heading';
  const index =
    name === 'attributes:inline'
      ? parts.length - 1
      : parts.findLastIndex((part) => (isHeading ? /<h\d/ : /\S/).test(part));
  const html = parts[index] ?? '';
  const start = isHeading ? ([...html.matchAll(/<h\d/g)].at(-1)?.index ?? -1) : startOfLast(html);
  if (start < 0) parts.push(escapeHtml(unnamed[0] ?? ''));
  else parts[index] = withAttributes(html, start, args);
}
