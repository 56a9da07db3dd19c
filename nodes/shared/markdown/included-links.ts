/** The relative links of an included file, which its author may have written from there or from the page. */
import { posix } from 'node:path';
import { decodeUrl, encodePath, isExternal } from '../html/index.js';
import { linesOf } from './fences.js';

const CODE = /(`+)(?!`).*?(?<!`)\1(?!`)/;
/** What comes before a URL in a link or in the definition of one, and the URL. */
const MARKDOWN_LINK = /(\]\([ \t]*|^ {0,3}\[(?!\^)[^\]]+\]:[ \t]*)(<[^<>]*>|(?:[^\s()]|\([^\s()]*\))+)/;
const ATTRIBUTE = /(\b(?:href|src|srcset|poster|url)=)("[^"]*"|'[^']*')/;
const LINK = new RegExp([CODE, MARKDOWN_LINK, ATTRIBUTE].map(({ source }) => source).join('|'), 'g');

export interface Including {
  page: string;
  included: string;
  /** Whether a link to this path leads anywhere. */
  exists(path: string): boolean;
}

function fromPage(url: string, { page, included, exists }: Including): string {
  const [, written = '', suffix = ''] = /^([^?#]*)(.*)/s.exec(url) ?? [];
  if (written === '' || written.startsWith('/') || isExternal(url)) return url;
  const beside = (file: string): string => posix.join(posix.dirname(file), decodeUrl(written));
  const target = beside(included);
  if (exists(beside(page)) || !exists(target)) return url;
  const path = (posix.relative(posix.dirname(page), target) || '.') + (written.endsWith('/') ? '/' : '');
  return encodePath(path).replace(/[()']/g, (char) => `%${char.charCodeAt(0).toString(16)}`) + suffix;
}

/** Points each link that leads nowhere from the page at what it leads to from the included file. */
export function withLinksFromPage(markdown: string, including: Including): string {
  if (posix.dirname(including.page) === posix.dirname(including.included)) return markdown;
  const moved = (url: string): string => fromPage(url, including);
  const within = (marked: string, change = moved): string => marked[0] + change(marked.slice(1, -1)) + marked.at(-1);
  const eachInSet = (set: string): string => set.replace(/(?<=(?:^|,)\s*)[^\s,]+/g, moved);
  const inLine = (line: string): string =>
    line.replace(LINK, (typed, ticks?: string, opening?: string, url = '', attribute?: string, value = '') => {
      if (ticks) return typed;
      if (opening) return opening + (url.startsWith('<') ? within(url) : moved(url));
      return attribute + within(value, attribute === 'srcset=' ? eachInSet : moved);
    });
  return [...linesOf(markdown)].map(({ text, isCode }) => (isCode ? text : inLine(text))).join('\n');
}
