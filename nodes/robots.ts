import { type Context, checkOptions, feature, metal, type OptionsOf, option, refuse, urlOf } from 'brocsmith';
import { absoluteUrl } from './kit.js';
import { subPathOf } from './shared/html/index.js';
import { isRecord } from './shared/reading/key-path.js';
import { IS_SITEMAP } from './shared/site/marks.js';

const RULE = {
  /** The paths to keep it from. `true` is the whole site, and among the options closes it to every crawler, whatever else they say. */
  disallow: ['boolean', 'string', 'strings'],
  /** Exceptions within those. */
  allow: ['string', 'strings'],
} as const;

/** What one crawler may read. Paths start at the site's root, and may hold `*` and end in `$`. */
export interface RobotsRule extends OptionsOf<typeof RULE> {}

const OPTIONS = {
  /** Rules for single crawlers, by name. */
  agents: option<Readonly<Record<string, RobotsRule>>>('object'),
  /** The path or URL of each sitemap, or `false` for none. By default what `sitemap` wrote. */
  sitemap: [{ oneOf: [false] }, 'string', 'strings'],
} as const;

/** The options of {@link robots}. Its own `disallow` and `allow` are for every crawler that `agents` does not name. */
export interface RobotsOptions extends OptionsOf<typeof OPTIONS>, RobotsRule {}

interface Group {
  agent: string;
  disallow: string[];
  allow: string[];
}

const PATH = 'robots.txt';
function groupFor(agent: string, { disallow = false, allow = [] }: RobotsRule): Group {
  const paths = (given: string | readonly string[]): string[] =>
    [given].flat().map((path) => {
      if (!/^[/*]/.test(path)) refuse('robots', `A path must start with / or *, and ${JSON.stringify(path)} does not.`);
      // A line break would start another rule, and # a comment.
      return path.toWellFormed().replace(/[^!-~]+|#/g, encodeURIComponent);
    });
  return { agent, disallow: paths(disallow === true ? '/' : disallow || []), allow: paths(allow) };
}

const hasRules = ({ disallow, allow }: Group): boolean => disallow.length + allow.length > 0;
const isShut = ({ disallow, allow }: Group): boolean => disallow.includes('/') && allow.length === 0;

function groupsIn(options: RobotsOptions): Group[] {
  const named = Object.entries(options.agents ?? {}).map(([agent, rule]) => {
    if (!/^[\w.-]+( [\w./-]+)*$/.test(agent) || !isRecord(rule))
      refuse(
        'robots',
        `"agents" must look like { ExampleBot: { disallow: '/' } }, and ${JSON.stringify(agent)} does not.`,
      );
    checkOptions('robots', rule, RULE);
    return groupFor(agent, rule);
  });
  const everyone = groupFor('*', options);
  if (options.disallow === true) return [{ ...everyone, allow: [] }];
  // A crawler with a group of its own would otherwise be let into all that the group does not name.
  const shut = (group: Group): Group => ({ ...group, disallow: ['/'] });
  return [everyone, ...(isShut(everyone) ? named.map(shut) : named)];
}

/** The groups of a robots.txt. By RFC 9309 only a rule ends a list of agents: no empty line does, and no other record. */
function groupsOfFile(text: string): { agents: string[]; rules: string[] }[] {
  const groups: ReturnType<typeof groupsOfFile> = [];
  for (const [, field = '', given = ''] of text.matchAll(/^[ \t]*(user-agent|allow|disallow)[ \t]*:([^#\r\n]*)/gim)) {
    const [key, value, last] = [field.toLowerCase(), given.trim(), groups.at(-1)];
    if (key !== 'user-agent') last?.rules.push(`${key} ${value}`);
    else if (last?.rules.length === 0) last.agents.push(value);
    else groups.push({ agents: [value], rules: [] });
  }
  return groups;
}

/** What to add to the site's own file. The crawlers that it names do not heed `*`, so they get those rules by name. */
function addedTo(own: string, [everyone, ...named]: readonly Group[]): Group[] {
  if (!everyone || !hasRules(everyone)) return named;
  const known = new Set(['*', '', ...named.map(({ agent }) => agent.toLowerCase())]);
  const agents = groupsOfFile(own).flatMap(({ agents, rules }) => (rules.includes('disallow /') ? [] : agents));
  const others = [...new Set(agents)].filter((agent) => !known.has(agent.toLowerCase()));
  return [everyone, ...others.map((agent) => ({ ...everyone, agent })), ...named];
}

function linesFor({ agent, disallow, allow }: Group, subPath: string): string {
  const rules = [
    ...allow.map((path) => `Allow: ${subPath}${path.replace(/^\*/, '/*')}`),
    ...disallow.map((path) => `Disallow: ${subPath}${path.replace(/^\*/, '/*')}`),
  ];
  return [`User-agent: ${agent}`, ...(rules.length > 0 ? rules : ['Allow: /'])].join('\n');
}

function sitemapsIn(ctx: Context): string[] {
  const paths = ctx.list('**/*.xml').filter((path) => path === 'sitemap.xml' || ctx.meta[path]?.[IS_SITEMAP] === true);
  if (paths.length === 0)
    ctx.warn('There is no sitemap for robots.txt to name. Put robots after sitemap, or pass { sitemap: false }.');
  return paths.map(urlOf);
}

function write(ctx: Context, groups: readonly Group[], sitemap: RobotsOptions['sitemap']): void {
  const siteUrl = ctx.data.site?.url;
  const subPath = subPathOf(siteUrl);
  const [everyone] = groups as [Group];
  // Rules of the site's own file could let a crawler into a preview.
  const own = isShut(everyone) ? '' : (ctx.files[PATH]?.trimEnd() ?? '');
  if (subPath !== '' && groups.some(hasRules))
    ctx.warn(`Crawlers read only /robots.txt, so the rules in ${subPath}/robots.txt hold once you copy them there.`);
  const written = own === '' ? groups : addedTo(own, groups);
  // An empty rule forbids nothing, and keeps the file's last agents out of the group that follows.
  const closed = written.length > 0 && groupsOfFile(own).at(-1)?.rules.length === 0 ? `${own}\nDisallow:` : own;
  const namesOne = /^[ \t]*sitemap[ \t]*:/im.test(own);
  const sitemaps = sitemap ?? (isShut(everyone) || namesOne ? [] : sitemapsIn(ctx));
  const addresses = [sitemaps || []].flat().map((url) => `Sitemap: ${new URL(absoluteUrl(url, siteUrl), siteUrl)}`);
  const blocks = [closed, ...written.map((group) => linesFor(group, subPath)), addresses.join('\n')].filter(Boolean);
  if (blocks.length > 1 || own === '') ctx.write(PATH, `${blocks.join('\n\n')}\n`);
}

/**
 * Writes `robots.txt` with the sitemap's address, or adds to the one that the site has.
 *
 * `disallow: '/'` closes the site as `true` does, but lets crawlers into what an `allow` names. Under a sub-path, as on
 * `example.com/blog/`, `/old/` is written as `/blog/old/`.
 */
export const robots = feature('robots', { ...OPTIONS, ...RULE }, (input, options: RobotsOptions) => {
  const groups = groupsIn(options);
  const { sitemap } = options;
  return metal(input, (_files, ctx) => write(ctx, groups, sitemap), {
    name: 'robots',
    writes: { adds: PATH, changes: PATH },
  });
});
