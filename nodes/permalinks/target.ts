/** Where one page goes. */

import { BuildError, type Context, type Data, type Page } from 'brocsmith';
import { decodeUrl, encodePath, isPage } from '../shared/html/index.js';
import { isMarkdown } from '../shared/markdown/extension.js';
import { LONGEST_PATH } from '../shared/site/pages.js';
import { withoutExtension } from '../shared/text/paths.js';
import type { Settings } from './options.js';
import { fill, leavesSite, type Subject } from './pattern.js';

export interface Target {
  /** The path without its ending. */
  stem: string;
  /** What follows the stem: `/index.html`, or for a page that is not in a folder of its own, nothing or `.md`. */
  ending: string;
  /** Whether the page's front matter chose it. */
  isOwn: boolean;
  /** Whether a pattern did. */
  isPlaced: boolean;
  /** Whether the plugin's rules hold. */
  asPlugin: boolean;
}

/** Set on a page that a pattern has placed, so that a later `permalinks` for all other pages leaves it there. */
const PLACED = 'permalinks:placed';
/** A glob that singles out no folder and no name, as that of all HTML does, or one that only leaves pages out. */
const FOR_ALL = /^!|^\*\*(\/\*(\.[^/]*)?)?$/;
/** A permalink with one of these endings names a file; any other, such as `notes/node.js`, a folder. */
const FILE_ENDING = /\.(html?|xml|json|txt|rss|atom|webmanifest|php)$/i;
/** The extensions that rendering takes off or turns into `.html`. */
const UNRENDERED =
  /(\.(mdx?|markdown|html))?\.(hbs|handlebars|njk|nunjucks|pug|jade|mustache|ejs|liquid)$|\.(mdx?|markdown)$/i;

const unrenderedEnding = (path: string): string | undefined => UNRENDERED.exec(path)?.[0];

/** Hosts look for these by name, some also for the nearest 404.html. A post of that name still follows a pattern. */
const isFixed = (bare: string, pattern: string | undefined): boolean =>
  bare === 'index' || bare === '404' || (pattern === undefined && bare.endsWith('/404'));

/** A glob such as `posts/**` takes in a page's images and templates too, so other kinds move only if it names them. */
function isMovable(path: string, { match, directoryIndex }: Settings): boolean {
  if (isPage(path) || isMarkdown(path)) return true;
  const extension = path.slice(path.lastIndexOf('.') + 1).toLowerCase();
  const isNamed = [match].flat().some((glob) => glob.split(/[.{},]/).includes(extension));
  const ending = unrenderedEnding(path);
  // `feed.xml.njk` becomes no page.
  const isTemplate = ending !== undefined && !/\.[a-z][a-z\d]*$/i.test(path.slice(0, -ending.length));
  return isNamed && (isTemplate || directoryIndex !== undefined);
}

function ownPattern(permalink: unknown, path: string): string | undefined {
  if (permalink === undefined || permalink === null || permalink === true || permalink === '') return undefined;
  const typed = typeof permalink === 'number' ? String(permalink) : permalink;
  if (typeof typed === 'string' && !leavesSite(typed)) return decodeUrl(typed);
  const reason = `The permalink must be false or a path within the site, such as /about/, not ${JSON.stringify(permalink)}.`;
  throw new BuildError(reason, { path, key: 'permalink' });
}

function pluginPlace(subject: Subject, pattern = ':dirname?/:basename', index = 'index.html'): [string, string] {
  const parts = fill(pattern, subject);
  if (parts.at(-1) === withoutExtension(index)) parts.pop();
  return [parts.join('/'), `/${index}`];
}

function ownPlace(
  subject: Subject,
  pattern: string | undefined,
  { directoryIndex, style }: Settings,
): [string, string] {
  const { page, bare } = subject;
  const unrendered = unrenderedEnding(page.file.path);
  const index = directoryIndex ?? `index${unrendered ?? '.html'}`;
  const asFile = unrendered ?? '.html';
  if (pattern === undefined) {
    const parts = bare.split('/');
    if (['index', withoutExtension(index)].includes(parts.at(-1)?.toLowerCase() ?? '')) parts.pop();
    else if (style === 'file') return [bare, asFile];
    return [parts.join('/'), `/${index}`];
  }
  const stem = fill(pattern, subject).join('/');
  if (!FILE_ENDING.test(/\*\??$/.test(pattern) ? stem : pattern))
    return [stem, style === 'file' && stem !== '' && !pattern.endsWith('/') ? asFile : `/${index}`];
  const extension = stem.slice(stem.lastIndexOf('.'));
  return [stem.slice(0, -extension.length), unrendered && extension === '.html' ? unrendered : extension];
}

/** Where the page at `path` goes, or nothing if it stays. */
export function targetOf(path: string, meta: Data, ctx: Context, settings: Settings): Target | undefined {
  const { permalink } = meta;
  if (permalink === false) return undefined;
  const own = ownPattern(permalink, path);
  const rule = settings.ruleFor(path, meta);
  const asPlugin = rule.slug !== undefined;
  const unrendered = asPlugin ? undefined : unrenderedEnding(path);
  const bare = unrendered ? path.slice(0, -unrendered.length) : withoutExtension(path);
  const stays = !asPlugin && (isFixed(bare, rule.pattern) || !isMovable(path, settings));
  const isPlaced = meta[PLACED] && [settings.match].flat().every((glob) => FOR_ALL.test(glob));
  if (isPlaced || (own === undefined && stays)) return undefined;
  const subject = { ctx, page: ctx.page(path) as Page, rule, bare };
  const pattern = own ?? rule.pattern;
  const [stem, ending] = asPlugin
    ? pluginPlace(subject, pattern, settings.directoryIndex)
    : ownPlace(subject, pattern, settings);
  if (stem.length > LONGEST_PATH) {
    const reason = `The page's path would have ${stem.length} characters, and no system takes over ${LONGEST_PATH}.`;
    throw new BuildError(reason, { path, key: own === undefined ? undefined : 'permalink' });
  }
  if (asPlugin && settings.directoryIndex === undefined && isMarkdown(path) && subject.page.contents.trim() !== '')
    ctx.warn(
      `The page becomes index.html while it is Markdown. Put markdown first, or set directoryIndex: 'index.md'.`,
      { path },
    );
  return { stem, ending, isOwn: own !== undefined, isPlaced: own === undefined && pattern !== undefined, asPlugin };
}

export const pathOf = ({ stem, ending }: Target): string => (stem === '' ? ending.replace('/', '') : stem + ending);

/** The keys that a page gets for going to `path`, or without a `target` for staying there. */
export function keysFor(path: string, target: Target | undefined, settings: Settings): Data {
  const unrendered = target || isMovable(path, settings) ? unrenderedEnding(path) : undefined;
  const keys: Data = {
    ...(unrendered && { 'page:unrendered': unrendered }),
    ...(target?.isPlaced && { [PLACED]: true }),
  };
  const usual = `index${unrendered ?? '.html'}`;
  const { trailingSlash, directoryIndex = usual } = settings;
  if (!path.endsWith(`/${directoryIndex}`)) return keys;
  // The `permalink` that every page has holds unless one of these asks for another.
  const isAsked = target?.isOwn ? target.asPlugin : trailingSlash || directoryIndex !== usual;
  if (!isAsked) return keys;
  const folder = encodePath(path.slice(0, -directoryIndex.length));
  return { ...keys, permalink: trailingSlash && !target?.isOwn ? folder : folder.slice(0, -1) };
}
