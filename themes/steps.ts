/** The steps that both themes take, from reading pages to finishing the site. */
import { merge, type Node, type Pattern, source } from 'brocsmith';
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
import { languagesOf, type Stage, type Stages } from './options.js';
import { addStrings } from './strings.js';
import { projectFolder, type Theme } from './theme.js';
import { checkThemeFiles } from './unused-files.js';

const CODE_COLOURS = { light: 'github-light-high-contrast', dark: 'github-dark-high-contrast' };
const CARD_COLOURS = { background: '#faf6ee', color: '#182a32' };

/** `feature` if the condition holds, and otherwise a step that makes no node. */
export function onlyIf<Args extends unknown[]>(
  condition: unknown,
  feature: (input: Node, ...args: Args) => Node,
): (input: Node, ...args: Args) => Node {
  return condition ? feature : (input, ..._args) => input;
}

/** The user's own nodes for a stage. */
export function stage({ options }: Theme, name: keyof Stages): Stage {
  const own = options.stages?.[name];
  return (input) => (own ? input.pipe(own) : input);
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
    .pipe(data, { directory: projectFolder(theme.options.data, 'data', theme.options.encoding) })
    .pipe(addStrings, theme.files.strings, theme.codes)
    .pipe(drafts, { include: !theme.production });
}

/** "Deutsch" for `de`. For a language that Intl lacks, it would answer in the machine's. */
function ownName(code: string): string {
  const name = new Intl.DisplayNames([code, 'en'], { type: 'language' }).of(code) ?? code;
  return name.replace(/^./u, (first) => first.toUpperCase());
}

export function addLanguages({ options }: Theme): Stage {
  const available = languagesOf(options).map(({ code, label = ownName(code) }) => ({ code, label }));
  return (input) => input.pipe(i18n, { available, defaultLang: available[0]?.code });
}

export function markdownOptions(theme: Theme, own: MarkdownOptions = {}): MarkdownOptions {
  // The node's own folder counts too, but for the Go templates that a site from Hugo has there.
  const usual = source('layouts/shortcodes', { optional: true, ignore: '**/*.html' });
  const shortcodes = [theme.files.components, usual, theme.files.shortcodes];
  return {
    accessible: true,
    shortcodes: merge(shortcodes, { overwrite: true }),
    // Tags that are left in a page are text, and give a warning.
    templateTags: 'escaped',
    highlight: theme.has.highlight && { themes: CODE_COLOURS, defaultColor: false },
    ...own,
    ...theme.options.markdown,
  };
}

/** A server reads `_redirects` for every request, so it must not come after the nodes that need every page. */
const hostsEarly = ({ options: { host }, production }: Theme): boolean =>
  !production && (host === 'netlify' || host === 'cloudflare');

/**
 * Puts each page in its layout, and adds the stylesheet, the script and the public files. `summarise` sets metadata from a
 * page's HTML. `bundledComponents` reads all metadata, and would so have every page rendered before a server shows the
 * first. That is why `summarise` comes after it, unless a stage may need its result.
 */
export function renderPages(theme: Theme, summarise: Stage, defaultLayout?: string): Stage {
  const { files, options } = theme;
  const hasStage = options.stages?.beforeLayouts !== undefined;
  return (input) => {
    const placed = input.pipe(onlyIf(hasStage, summarise)).pipe(stage(theme, 'beforeLayouts'));
    const rendered = merge([placed, checkThemeFiles(theme, placed), theme.notices])
      .pipe(redirects)
      .pipe(bundledComponents, {
        pagesInclude: false,
        layoutsPath: files.layouts,
        basePath: files.partials,
        sectionsPath: files.sections,
        mainCSSEntry: files.styles,
        mainJSEntry: files.scripts,
        // Comments in the script would name the folder in which brocsmith is installed.
        minifyOutput: true,
      })
      .pipe(addCustomStyles, options.accent === undefined ? '' : accentRule(options.accent))
      .pipe(onlyIf(!hasStage, summarise))
      .pipe(layouts, { directory: files.layouts, default: defaultLayout, helpers: options.helpers })
      .pipe(stage(theme, 'afterLayouts'));
    const own = merge([rendered, projectFolder(options.public, 'public')]);
    const all = merge([files.public, own], { overwrite: true });
    return options.host && hostsEarly(theme) ? all.pipe(hosting, { host: options.host }) : all;
  };
}

/**
 * Makes every link right, gives each photo several sizes, and adds the tags for sharing, which then name one of those and
 * not the camera's file. `pattern` has the pages that get a card.
 */
export function linkPages({ options, has }: Theme, pattern?: Pattern): Stage {
  const { url, accent = '#0d6270' } = options;
  const colours = { ...CARD_COLOURS, accent: typeof accent === 'string' ? accent : accent.light };
  return (input) =>
    input
      .pipe(links)
      // With no page to work on, it needs no sharp and still takes the position out of every photo.
      .pipe(images, has.images ? {} : { pattern: [] })
      .pipe(onlyIf(has.cards, cards), { pattern, ...colours, ...(typeof options.cards === 'object' && options.cards) })
      .pipe(onlyIf(url, seo));
}

/** What search engines and the site's own search read. These need every page, so they come late. */
export function indexPages({ options }: Theme, own: SearchOptions): Stage {
  const { url, sitemap: hasSitemap = true, search: hasSearch = true } = options;
  return (input) =>
    input
      .pipe(onlyIf(url && hasSitemap, sitemap))
      .pipe(onlyIf(url, robots), hasSitemap ? {} : { sitemap: false })
      .pipe(onlyIf(hasSearch, search), { shards: true, ...own });
}

/** For publishing, assets get names that browsers may cache for good, and pages get smaller. */
export function finishSite(theme: Theme): Stage {
  const { options, production } = theme;
  const { host } = options;
  return (input) => {
    const small = production ? input.pipe(fingerprint).pipe(onlyIf(options.llms, llms)).pipe(minifyHtml) : input;
    return host && !hostsEarly(theme) ? small.pipe(hosting, { host }) : small;
  };
}
