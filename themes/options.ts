/** The options that both themes take, and their checks. */
import { checkOptions, type Node, type OptionsOf, option, refuse } from 'brocsmith';
import type { CardsOptions, HostingOptions, LayoutsOptions, MarkdownOptions, PermalinksOptions } from 'brocsmith/nodes';
import { isColour } from './colours.js';

/** A link in the site's header. */
export interface MenuItem {
  title: string;
  url: string;
}

const LANGUAGE = {
  /** Such as `de`. It is the name of the language's folder too. */
  code: 'string',
  /** What the switcher shows. By default the language's own name for itself. */
  label: 'string',
  title: 'string',
  description: 'string',
  menu: option<readonly MenuItem[]>('array'),
} as const;

/** One of the site's languages, with what differs in it. */
export interface Language extends OptionsOf<typeof LANGUAGE, 'code'> {}

/** Nodes of your own, as in `(pages) => pages.pipe(mine)`. */
export type Stage = (input: Node) => Node;

const STAGES = {
  /** Pages are still Markdown, with their front matter read and drafts left out. */
  beforeMarkdown: option<Stage>('function'),
  /** Pages are bodies of HTML at their final URLs, and lists of them are made. */
  beforeLayouts: option<Stage>('function'),
  /** Pages are whole. Links, pictures and the search index come next. */
  afterLayouts: option<Stage>('function'),
} as const;

/** The places in a theme's graph where your own nodes go. */
export interface Stages extends OptionsOf<typeof STAGES> {}

export const THEME_TYPES = {
  /** The site's name. */
  title: 'string',
  description: 'string',
  /** Where the site is published, with any sub-path. Without it, what needs full URLs is left out, such as the sitemap. */
  url: 'string',
  /** The first has its pages in `source` itself, and each other one in the folder of its code. By default `['en']`. */
  languages: option<readonly (string | Language)[]>('array'),
  /** The URL of the picture in the header and the browser's tab. By default `/icon.svg`. */
  logo: 'string',
  /** The colour of links and buttons. One colour is made lighter for the dark scheme. */
  accent: option<string | { light: string; dark: string }>('string', 'object'),
  /** The links in the header. */
  menu: option<readonly MenuItem[]>('array'),
  /** Where `source` is on the web, such as `https://github.com/owner/name/tree/main/docs`. */
  repository: 'string',
  /** With `repository`, whether pages get "Edit this page". By default they do. */
  edit: 'boolean',
  /** The folder of pages, or a node. By default `src`. */
  source: 'input',
  /** The folder of files that are published as they are, or a node. By default `public`, if it exists. */
  public: ['input', { oneOf: [false] }],
  /** The folder of data files, or a node. By default `data`, if it exists. */
  data: ['input', { oneOf: [false] }],
  /** The encoding of the pages and data files that are not UTF-8, such as `windows-1252`. */
  encoding: 'string',
  /** More for `site` in tree-wide data, such as `author` and `timeZone`. */
  site: option<Record<string, unknown>>('object'),
  /** The search page, its index and the box in the header. On by default. */
  search: 'boolean',
  /** On by default. */
  sitemap: 'boolean',
  /** Each photo in several sizes. On if sharp is installed. */
  images: 'boolean',
  /** Colours in code. On if shiki is installed. */
  highlight: 'boolean',
  /** A sharing picture for each page without one, or the options of `cards`. In a blog, on if its packages are installed. */
  cards: option<boolean | CardsOptions>('boolean', 'object'),
  /** `llms.txt` and a Markdown copy of each page, but not in development. On by default in a manual. */
  llms: 'boolean',
  /** Write what this host reads, such as rules for redirects and caching. */
  host: option<HostingOptions['host']>('string'),
  /** Options for `markdown`, over those of the theme. */
  markdown: option<MarkdownOptions>('object'),
  /** Options for `permalinks`, over those of the theme. */
  permalinks: option<PermalinksOptions>('object'),
  /** Functions for your templates. */
  helpers: option<LayoutsOptions['helpers']>('object', 'string'),
  /** Nodes of your own. */
  stages: option<Stages>('object'),
  /** `development` shows drafts, and leaves pages unminified. By default the command's, and `production` in a program. */
  env: 'string',
} as const;

/** The options that both themes take. */
export interface ThemeOptions extends OptionsOf<typeof THEME_TYPES> {}

function checkMenu(theme: string, menu: readonly MenuItem[] = []): void {
  for (const item of menu) {
    checkOptions(`${theme} (menu)`, item, { title: 'string', url: 'string' });
    if (!item.title || !item.url) refuse(theme, 'Each item of "menu" needs a title and a url.');
  }
}

function checkLanguage(theme: string, language: Language): void {
  checkOptions(`${theme} (languages)`, language, LANGUAGE);
  if (!/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(language.code ?? ''))
    refuse(theme, `A language needs a code such as "de" or "pt-br", not ${JSON.stringify(language.code)}.`);
  checkMenu(theme, language.menu);
}

export const languagesOf = ({ languages = ['en'] }: ThemeOptions): Language[] =>
  languages.map((each) => (typeof each === 'string' ? { code: each } : each));

/** Checks what `checkOptions` cannot see from an option's type. */
export function checkValues(theme: string, options: ThemeOptions): void {
  const { accent, stages = {} } = options;
  for (const name of ['url', 'repository'] as const) {
    const url = options[name];
    if (url && !(/^https?:\/\//.test(url) && URL.canParse(url)))
      refuse(theme, `The option "${name}" must be a full address, as in "https://example.org/notes/", not "${url}".`);
  }
  if (typeof accent === 'object') checkOptions(`${theme} (accent)`, accent, { light: 'string', dark: 'string' });
  for (const colour of typeof accent === 'object' ? [accent.light, accent.dark] : accent === undefined ? [] : [accent])
    if (!isColour(colour ?? ''))
      refuse(theme, `"accent" must be a colour such as "#0d6270", or { light, dark }, not ${JSON.stringify(accent)}.`);
  if (options.languages?.length === 0) refuse(theme, 'The option "languages" must list at least one.');
  for (const language of languagesOf(options)) checkLanguage(theme, language);
  checkMenu(theme, options.menu);
  checkOptions(`${theme} (stages)`, stages, STAGES);
}
