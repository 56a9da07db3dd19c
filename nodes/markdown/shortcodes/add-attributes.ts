/** Gives the element that a list of attributes follows, or lies within, those attributes. */
import { escapeHtml } from '../../shared/html/index.js';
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
  if (start < 0) return html;
  const end = html.indexOf('>', start);
  let tag = html.slice(start, end);
  for (const [name, value] of Object.entries(args).filter(([key]) => /^[\w-]+$/.test(key))) {
    const had = new RegExp(` ${name}="([^"]*)"`).exec(tag);
    const text = (name === 'class' && had ? `${had[1]} ` : '') + (value === true ? '' : escapeHtml(String(value)));
    tag = `${had ? tag.replace(had[0], '') : tag} ${name}="${text}"`;
  }
  return html.slice(0, start) + tag + html.slice(end);
}

/** `before` and `after` are the HTML on both sides of the call. If it has no element, it is shown as it was typed. */
export function addAttributes({ name, args, unnamed = [] }: Call, before: string, after: string): [string, string] {
  if (name === 'attributes:heading') return [withAttributes(before, before.search(/<h\d(?![\s\S]*<h\d)/), args), after];
  if (name === 'attributes:above') return [before, /^<\w/.test(after) ? withAttributes(after, 0, args) : after];
  const start = name === 'attributes:inline' && !before.endsWith('>') ? -1 : startOfLast(before);
  return [start < 0 ? before + escapeHtml(unnamed[0] ?? '') : withAttributes(before, start, args), after];
}
