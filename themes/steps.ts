/** The steps that both themes take, from reading pages to finishing the site. */
import { posix } from 'node:path';
import { type Input, merge, type Node, type Pattern, source } from 'brocsmith';
import {
  bundledComponents,
  cards,
  data,
  drafts,
  fingerprint,
  frontMatter,
  hosting,
  i18n,
  images,
  layouts,
  links,
  llms,
  type MarkdownOptions,
  markdown,
  metadata,
  minifyHtml,
  redirects,
  robots,
  type SearchOptions,
  search,
  seo,
  sitemap,
} from 'brocsmith/nodes';
import { accentRule } from './colours.js';
import { addCustomStyles } from './custom-styles.js';
import { Notices } from './notices.js';
import { languagesOf, type Stages, type ThemeOptions } from './options.js';
import { addStrings } from './strings.js';
import { folder, type ThemeFiles, themeFiles } from './theme-files.js';
import { checkThemeFiles } from './unused-files.js';

const CODE_COLOURS = { light: 'github-light-high-contrast', dark: 'github-dark-high-contrast' };
/** What a project has beside its pages, if they lie in its own folder. */
const PROJECT_FILES = ['{package,package-lock,tsconfig}.json', '*.lock', 'pnpm-*.yaml', '[Bb]rocfile.*'];

/** A theme while its graph is made. */
export interface Theme {
  options: ThemeOptions;
  /** Whether the build is one to publish. */
  production: boolean;
  /** The codes of the site's languages. */
  codes: string[];
  files: ThemeFiles;
  layouts: Node;
  /** The pages as they were typed. */
  written: Node;
  notices: Notices;
}

/** The globs of what lies in the folder of pages, and is read for another purpose. */
function othersIn(pages: string, options: ThemeOptions): string[] {
  const folders = ['theme', options.public ?? 'public', options.data ?? 'data'].filter(
    (each) => typeof each === 'string',
  );
  const within = folders.map((each) => posix.relative(pages, each)).filter((path) => path && !path.startsWith('..'));
  const isProject = posix.relative(pages, '.') === '';
  return ['**/node_modules/**', ...within.map((path) => `${path}/**`), ...(isProject ? PROJECT_FILES : [])];
}

/** A folder that an option names, which must exist, or else the `usual` one, which need not. */
function projectFolder(given: Input | false | undefined, usual: string): Input {
  if (given !== undefined && typeof given !== 'string') return given || [];
  return source(given ?? usual, { optional: given === undefined, dotfiles: false });
}

/** `ignore` and `keep` are for the folder of pages, whose hidden files stay out unless a host needs them. */
export function openTheme(name: string, options: ThemeOptions, ignore: string[] = [], keep?: Pattern): Theme {
  const { source: pages = 'src', env = process.env.BROCSMITH_ENV } = options;
  const production = env !== 'development';
  const files = themeFiles(name);
  return {
    options,
    production,
    codes: languagesOf(options).map(({ code }) => code),
    files,
    layouts: folder(files.all, 'layouts'),
    written:
      typeof pages === 'string'
        ? source(pages, { dotfiles: false, ignore: [...othersIn(pages, options), ...ignore], keep })
        : merge(pages),
    notices: new Notices(name, options.url, production),
  };
}

/** `.pipe(when, condition, feature)` is `.pipe(feature)` if the condition holds, and nothing otherwise. */
export function when<Args extends unknown[]>(
  input: Node,
  condition: unknown,
  feature: (input: Node, ...args: Args) => Node,
  ...args: Args
): Node {
  return condition ? input.pipe(feature, ...args) : input;
}

/** The user's own nodes for a stage. */
export function stage(input: Node, { options }: Theme, name: keyof Stages): Node {
  const own = options.stages?.[name];
  return own ? merge(input.pipe(own)) : input;
}

const withoutGaps = (values: object): object =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));

/** Reads the pages, the project's data/ and the strings. `features` are the switches that layouts see. */
export function readPages(theme: Theme, features: Record<string, boolean>): Node {
  const { title, description, url, logo = '/icon.svg', menu, site, search = true } = theme.options;
  const own = { title, description, url, lang: theme.codes[0], logo, menu, features: { search, ...features } };
  const byLanguage = languagesOf(theme.options)
    .map(({ code, title, description, menu }) => [code, { site: withoutGaps({ title, description, menu }) }] as const)
    .filter(([, { site }]) => Object.keys(site).length > 0);
  return theme.written
    .pipe(frontMatter, { fileKeys: ['image'] })
    .pipe(metadata, {
      site: { ...site, ...withoutGaps(own) },
      ...(byLanguage.length > 0 && { byLanguage: Object.fromEntries(byLanguage) }),
    })
    .pipe(data, { directory: projectFolder(theme.options.data, 'data') })
    .pipe(addStrings, folder(theme.files.all, 'strings'), theme.codes)
    .pipe(drafts, { include: !theme.production });
}

/** "Deutsch" for `de`. For a language that Intl lacks, it would answer in the machine's. */
function ownName(code: string): string {
  const name = new Intl.DisplayNames([code, 'en'], { type: 'language' }).of(code) ?? code;
  return name.replace(/^./u, (first) => first.toUpperCase());
}

export function addLanguages(input: Node, { options }: Theme): Node {
  const available = languagesOf(options).map(({ code, label = ownName(code) }) => ({ code, label }));
  return input.pipe(i18n, { available, defaultLang: available[0]?.code });
}

export function renderMarkdown(input: Node, theme: Theme, own: MarkdownOptions = {}): Node {
  const { options, notices } = theme;
  // The node's own folder counts too, but for the Go templates that a site from Hugo has there.
  const usual = source('layouts/shortcodes', { optional: true, ignore: '**/*.html' });
  const shortcodes = merge([folder(theme.layouts, 'components'), usual, folder(theme.layouts, 'shortcodes')], {
    overwrite: true,
  });
  const isColoured = notices.isOn(options.highlight, 'colours in code', 'shiki');
  return input.pipe(markdown, {
    accessible: true,
    shortcodes,
    // Tags that are left in a page are text, and give a warning.
    templateTags: 'escaped',
    highlight: isColoured && { themes: CODE_COLOURS, defaultColor: false },
    ...own,
    ...options.markdown,
  });
}

/** Puts each page in its layout, and adds the stylesheet, the script and the public files. */
export function renderPages(input: Node, theme: Theme, defaultLayout?: string): Node {
  const { files, options } = theme;
  const placed = input.pipe(stage, theme, 'beforeLayouts');
  const rendered = placed
    .pipe(bundledComponents, {
      layoutsPath: theme.layouts,
      basePath: folder(theme.layouts, 'components/_partials'),
      sectionsPath: folder(theme.layouts, 'components/sections'),
      mainCSSEntry: folder(files.all, 'styles'),
      mainJSEntry: folder(files.all, 'scripts'),
      // Comments in the script would name the folder in which brocsmith is installed.
      minifyOutput: true,
    })
    .pipe(addCustomStyles, options.accent === undefined ? '' : accentRule(options.accent))
    .pipe(layouts, { directory: theme.layouts, default: defaultLayout, helpers: options.helpers })
    .pipe(stage, theme, 'afterLayouts')
    .pipe(redirects);
  const own = merge([rendered, projectFolder(options.public, 'public')]);
  return merge([folder(files.all, 'public'), checkThemeFiles(files, theme.written, placed), own], { overwrite: true });
}

/** Makes every link right, and gives each photo several sizes. With no page to work on, `images` still removes positions. */
export function linkPages(input: Node, { options, notices }: Theme): Node {
  const isResized = notices.isOn(options.images, 'photos in several sizes', 'sharp');
  return input.pipe(links).pipe(images, isResized ? {} : { pattern: [] });
}

/** Adds the tags for sharing. They come after the pictures are made, so that they name those and not the camera's files. */
export function sharePages(input: Node, { options, notices }: Theme, pattern?: Pattern): Node {
  const { url, accent = '#0d6270', cards: choice } = options;
  if (!url) return input;
  const hasCards = notices.isOn(choice && true, 'sharing pictures', '@takumi-rs/wasm', '@fontsource/noto-sans');
  const colours = {
    background: '#faf6ee',
    color: '#182a32',
    accent: typeof accent === 'string' ? accent : accent.light,
  };
  return input
    .pipe(when, hasCards, cards, { pattern, ...colours, ...(typeof choice === 'object' && choice) })
    .pipe(seo);
}

/** What search engines and the site's own search read. These need every page, so they come late. */
export function indexPages(input: Node, { options }: Theme, own: SearchOptions): Node {
  const { url, sitemap: hasSitemap = true, search: hasSearch = true } = options;
  return input
    .pipe(when, url && hasSitemap, sitemap)
    .pipe(when, url, robots, hasSitemap ? {} : { sitemap: false })
    .pipe(when, hasSearch, search, { shards: true, ...own });
}

/** For publishing, assets get names that browsers may cache for good, and pages get smaller. */
export function finishSite(input: Node, { options, production, notices }: Theme): Node {
  return merge([input, notices.asNode()])
    .pipe(when, production, fingerprint)
    .pipe(when, production && options.llms, llms)
    .pipe(when, production, minifyHtml)
    .pipe(when, options.host, hosting, { host: options.host ?? 'github' });
}
