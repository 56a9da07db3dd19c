/**
 * A finished page as Markdown. It is made from the HTML and not from the source, so it holds only what a visitor sees:
 * no comment, no front matter, and nothing that a template left out.
 */
import { BuildError } from 'brocsmith';
import { lazily } from '../shared/libraries/lazily.js';

/** What is used of the DOM, whose types the nodes do without. */
interface Element {
  nodeName: string;
  textContent: string;
  children: ArrayLike<Element>;
  parentNode: Element | null;
  getAttribute(name: string): string | null;
  setAttribute(name: string, value: string): void;
  querySelector(selector: string): Element | undefined;
  querySelectorAll(selector: string): ArrayLike<Element>;
  remove(): void;
}

type Replacement = (content: string, node: Element) => string;

interface Converter {
  escape(text: string): string;
  addRule(name: string, rule: { filter: string[]; replacement: Replacement }): void;
  turndown(root: Element): string;
}

const domino = lazily<{ createDocument(html: string, force: true): Element }>('@mixmark-io/domino');
const turndown = lazily<new (options: object) => Converter>('turndown');

const UNREAD = [
  'script, style, template, noscript, iframe, svg, dialog, nav, button, select, textarea, body > header',
  'footer:not(blockquote > footer), [aria-hidden=true], [style*="display:none"], [style*="display: none"]',
  '[hidden]:not([role=tabpanel]), [data-heading-anchor], [data-footnote-backref]',
].join();

/** Stands in for the address of a site that names none. */
const NO_HOST = 'https://site.invalid';

const all = (root: Element, selector: string): Element[] => Array.from(root.querySelectorAll(selector));

function codeBlock(_content: string, pre: Element): string {
  const code = pre.textContent.replace(/\n$/, '');
  const classes = [pre.querySelector('code'), pre].map((each) => each?.getAttribute('class')).join(' ');
  const language = /\blanguage-([^\s`]+)/.exec(classes)?.[1] ?? pre.getAttribute('data-language') ?? '';
  const fence = '`'.repeat((code.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), 3));
  return `\n\n${fence}${language}\n${code}\n${fence}\n\n`;
}

/** The first row is the head, since Markdown has no table without one. */
function table(content: string, node: Element): string {
  const lines = content.split('\n').filter(Boolean);
  const [caption, [head, ...rows]] = [lines.filter((line) => line[0] !== '|'), lines.filter((line) => line[0] === '|')];
  const rule = `|${' --- |'.repeat(node.querySelector('tr')?.children.length ?? 0)}`;
  return `\n\n${caption.join('\n')}\n\n${head === undefined ? '' : [head, rule, ...rows].join('\n')}\n\n`;
}

const cell = (content: string): string =>
  ` ${content
    .trim()
    .replace(/\s*\n\s*/g, ' ')
    .replaceAll('|', '\\|')} |`;

function formula(content: string, node: Element): string {
  const tex = node.querySelector('annotation')?.textContent.trim();
  const mark = node.getAttribute('display') === 'block' ? '$$' : '$';
  return tex ? mark + tex + mark : content;
}

/** By the names of elements, where Turndown has no rule or a weaker one. */
const RULES: Record<string, Replacement> = {
  pre: codeBlock,
  table,
  tr: (content) => `\n|${content}\n`,
  'th td': cell,
  'del s': (content) => `~~${content}~~`,
  input: (_content, node) =>
    node.getAttribute('type') === 'checkbox' ? `[${node.getAttribute('checked') === null ? ' ' : 'x'}]` : '',
  math: formula,
};

let made: Converter | undefined;

function converter(): Converter {
  if (made) return made;
  // An empty cell must still take its column.
  const blankReplacement = (_content: string, node: Element & { isBlock: boolean }): string =>
    /^T[DH]$/.test(node.nodeName) ? cell('') : node.isBlock ? '\n\n' : '';
  made = new (turndown())({
    headingStyle: 'atx',
    bulletListMarker: '-',
    emDelimiter: '*',
    hr: '---',
    blankReplacement,
  });
  for (const [names, replacement] of Object.entries(RULES))
    made.addRule(names, { filter: names.split(' '), replacement });
  // Turndown leaves these, by which a page's text would become a tag, a comment or an entity.
  const { escape: usual } = made;
  made.escape = (text) => usual(text).replace(/<(?=[a-z!/?])|&(?=#?\w+;)/gi, '\\$&');
  return made;
}

/** Text as Markdown that shows it. */
export const escaped = (text: string): string => converter().escape(text);

/** A URL as the destination of a link. */
export const destination = (url: string): string => url.replaceAll('(', '%28').replaceAll(')', '%29');

function removeParts(document: Element, selectors: readonly string[]): void {
  try {
    for (const element of all(document, [UNREAD, ...selectors].join())) element.remove();
  } catch (cause) {
    throw new BuildError(`"excludeSelectors" must be CSS selectors, and ${JSON.stringify(selectors)} are not.`, {
      cause,
    });
  }
}

/** The main part of the page at `url`, and the text of its first heading of the first level. Its links work from anywhere. */
export function markdownOf(
  html: string,
  url: string,
  excludeSelectors: readonly string[],
): { text: string; heading?: string } {
  const document = domino().createDocument(html, true);
  const own = new URL(url, NO_HOST).href;
  const given = document.querySelector('base[href]')?.getAttribute('href') ?? '';
  const base = URL.canParse(given, own) ? new URL(given, own).href : own;
  removeParts(document, excludeSelectors);
  const root = document.querySelector('main, [role=main]') ?? document.querySelector('body');
  if (!root) return { text: '' };
  for (const element of all(root, 'a[href], img[src]')) {
    const name = element.nodeName === 'A' ? 'href' : 'src';
    const written = element.getAttribute(name) as string;
    const isPlace = URL.canParse(written, base) && !/^\s*data:/i.test(written);
    element.setAttribute(name, isPlace ? new URL(written, base).href.replace(NO_HOST, '') : '');
  }
  return { text: converter().turndown(root), heading: root.querySelector('h1')?.textContent };
}
