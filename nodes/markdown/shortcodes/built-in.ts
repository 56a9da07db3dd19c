/** The shortcodes that need no template. Those with a colon in their names are only for the readers. */
import { escapeHtml } from '../../kit.js';
import { calloutHtml, calloutType } from '../../shared/markdown/callout.js';
import type { Labels } from '../../shared/markdown/labels.js';
import { isOn, textIn } from './arguments.js';
import type { Call } from './call.js';
import { withMarkedLines } from './code-lines.js';

export interface Use extends Call {
  /** The body as HTML. */
  contents: string;
  /** The argument `title` as HTML. */
  title: string | undefined;
  labels(): Labels;
}

interface BuiltIn {
  render(use: Use): string;
  /** The shipped component that has its styles and its script. */
  component?: string;
  isInline?: boolean;
}

const attribute = (name: string, value: string | boolean | undefined): string =>
  textIn(value) === undefined ? '' : ` ${name}="${escapeHtml(String(value))}"`;
const escaped = (...values: (string | boolean | undefined)[]): string => escapeHtml(textIn(...values) ?? '');
/** A body of one paragraph, for a place that takes only a line. */
const asLine = (html: string): string => /^<p>((?:(?!<p>)[\s\S])*)<\/p>\s*$/.exec(html)?.[1] ?? html;
/** In a tight list, or on the line of its tags, a body comes without its paragraph. */
const asBlocks = (html: string): string =>
  /^\s*$|^\s*<(?!(?:a|b|i|em|strong|code|img)\b)/.test(html) || /<\/(?:p|div|pre|[uo]l)>|<p>/.test(html)
    ? html
    : `<p>${html}</p>\n`;

const callout: BuiltIn = {
  component: 'markdown-callout',
  render({ name, args, unnamed = [], title, contents, labels }) {
    const word = name === 'callout' ? (textIn(args.type, unnamed[0])?.toLowerCase() ?? 'note') : name;
    const folds = name === 'details' || isOn(args.fold) || isOn(args.open);
    const fold = folds ? (isOn(args.open) ? 'open' : 'closed') : undefined;
    const given = escaped(args.summary, name === 'callout' ? undefined : unnamed[0]) || undefined;
    const html = calloutHtml({ word, title: title ?? given, fold }, asBlocks(contents), labels);
    return html.replace(' ', () => `${attribute('id', args.id)} `);
  },
};

const tabs: BuiltIn = {
  component: 'markdown-tabs',
  render: ({ args, contents }) =>
    `<div class="markdown-tabs"${attribute('data-default', args.defaultValue)}>\n${contents}</div>\n`,
};

const contentsOnly: BuiltIn = { render: ({ contents }) => contents, isInline: true };

const BUILT_IN: Record<string, BuiltIn> = {
  callout,
  details: callout,
  tabs,
  'code-group': tabs,
  tab: {
    component: 'markdown-tabs',
    render({ args, unnamed = [], title, contents, labels }) {
      const label =
        title || escaped(args.label, args.name, args.header, args.tabName, unnamed[0], args.value, labels().tab);
      const marks = `${attribute('data-value', args.value)}${isOn(args.default) ? ' data-default' : ''}`;
      return `<div class="markdown-tab"${marks}>\n<div class="markdown-tab-label">${label}</div>\n${asBlocks(contents)}</div>\n`;
    },
  },
  steps: { component: 'markdown-steps', render: ({ contents }) => `<div class="markdown-steps">\n${contents}</div>\n` },
  step: {
    component: 'markdown-steps',
    render: ({ title, contents }) =>
      `<div class="markdown-step">\n${title ? `<p><strong>${title}</strong></p>\n` : ''}${asBlocks(contents)}</div>\n`,
  },
  'code-block': {
    component: 'markdown-code',
    render({ args, title, contents }) {
      const caption = title ? `<div class="markdown-code-title">${title}</div>\n` : '';
      const code = withMarkedLines(contents, textIn(args.marks)?.split(','), textIn(args.start));
      return `<div class="markdown-code">\n${caption}${code}</div>\n`;
    },
  },
  diagram: {
    component: 'markdown-diagram',
    render: ({ args }) => `<div class="markdown-diagram"><pre tabindex="0">${escaped(args.source)}</pre></div>\n`,
  },
  figure: {
    render({ args, unnamed = [], title, contents }) {
      const src = textIn(args.src, unnamed[0]);
      const sizes = ['width', 'height', 'loading'].map((name) => attribute(name, args[name])).join('');
      const image = src ? `<img${attribute('src', src)} alt="${escaped(args.alt)}"${sizes}>` : contents;
      const linked = args.link ? `<a${attribute('href', args.link)}>${image}</a>` : image;
      const credit = args.attrlink
        ? `<a${attribute('href', args.attrlink)}>${escaped(args.attr)}</a>`
        : escaped(args.attr);
      const parts = [title && `<strong>${title}</strong>`, escaped(args.caption), src && asLine(contents), credit];
      const caption = parts.filter(Boolean).join(' ');
      const own = attribute('id', args.id) + attribute('class', args.class);
      return `<figure${own}>\n${linked}\n${caption && `<figcaption>${caption}</figcaption>\n`}</figure>\n`;
    },
  },
  badge: {
    component: 'markdown-callout',
    isInline: true,
    render: ({ args, contents }) => `<span class="markdown-badge">${escaped(args.text) || asLine(contents)}</span>`,
  },
  'v-pre': contentsOnly,
  'plain:contents': contentsOnly,
  'plain:text': { render: ({ args }) => escaped(args.text), isInline: true },
  'list:definitions': { render: ({ contents }) => `<dl>\n${contents}</dl>\n` },
  'list:term': { render: ({ contents }) => `<dt>${asLine(contents)}</dt>\n` },
  'list:definition': { render: ({ contents }) => `<dd>${asLine(contents)}</dd>\n` },
};

export const builtIn = (name: string): BuiltIn | undefined =>
  Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : calloutType(name) && callout;

export const isBlock = (name: string): boolean => builtIn(name)?.isInline !== true;
