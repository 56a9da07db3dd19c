/** `_redirects` and `_headers`, as Netlify and Cloudflare Pages read them. */
import { BuildError, type Context, redirectRules } from 'brocsmith';
import { type Alias, aliasesIn, inBothForms } from './aliases.js';
import { cachedUrls, FOR_GOOD } from './caching.js';

interface Dialect {
  /** The lines for `aliases`, given the site's own. */
  redirects(ctx: Context, aliases: readonly Alias[], own: readonly string[]): string[];
  mostHeaderRules: number;
  longestHeaderLine: number;
}

const isPattern = (line: string): boolean => /^\S*(\*|:[a-z])/i.test(line);

/** The host would drop what is over its limit, and say so only in its own log. */
function checkLimit(path: string, what: string, found: number, most: number): void {
  if (found > most) throw new BuildError(`The host takes at most ${most} ${what}, and ${path} has ${found}.`, { path });
}

const longestOf = (lines: readonly string[]): number => lines.reduce((most, { length }) => Math.max(most, length), 0);

export const NETLIFY: Dialect = {
  // Netlify ignores a final slash. It needs the "!" to prefer a rule to the small page at the same URL.
  redirects: (_ctx, aliases) => aliases.map(({ from, to }) => `${from} ${to} 301!`),
  mostHeaderRules: Infinity,
  longestHeaderLine: Infinity,
};

export const CLOUDFLARE: Dialect = {
  redirects(ctx, aliases, own) {
    const [mostPlain, mostPatterns, longest] = [2000, 100, 1000];
    const patterns = own.filter(isPattern).length;
    checkLimit('_redirects', 'rules without a wildcard', own.length - patterns, mostPlain);
    checkLimit('_redirects', 'rules with a wildcard', patterns, mostPatterns);
    checkLimit('_redirects', 'characters in a line', longestOf(own), longest);
    const lineFor = ({ from, to }: Alias): string => `${from} ${to} 301`;
    const room = mostPlain - (own.length - patterns);
    return inBothForms(ctx, aliases, room, (alias) => lineFor(alias).length <= longest).map(lineFor);
  },
  mostHeaderRules: 100,
  longestHeaderLine: 2000,
};

const ownText = (ctx: Context, path: string): string => (ctx.files[path] ?? '').replace(/\r\n?/g, '\n').trimEnd();

const linesOf = (text: string): string[] => text.match(/(?<=^[ \t]*)[^\s#].*/gm) ?? [];

/** The added rules come first, as each names one URL and the site's own may end in one for all. */
function addTo(ctx: Context, path: string, lines: readonly string[]): void {
  if (lines.length > 0) ctx.write(path, `${[lines.join('\n'), ownText(ctx, path)].filter(Boolean).join('\n\n')}\n`);
}

function writeRedirects(ctx: Context, dialect: Dialect): void {
  const own = linesOf(ownText(ctx, '_redirects'));
  const ownRuleFor = redirectRules(own.filter((line) => !isPattern(line)).join('\n'));
  const aliases = aliasesIn(ctx).filter(({ path, from }) => {
    if (!ownRuleFor(from)) return true;
    // The site's own rule for this very URL wins, and the small page would hide it.
    delete ctx.files[path];
    return false;
  });
  addTo(ctx, '_redirects', dialect.redirects(ctx, aliases, own));
}

/** A test for the URLs of a rule in `_headers`, on whichever host. */
function expressionFor(url: string): RegExp {
  const literal = url.replace(/^https?:\/\/[^/]*/, '').replace(/[^\w*:/]/g, '\\$&');
  return new RegExp(`^${literal.replaceAll('*', '.*').replace(/:[a-z]\w*/gi, '[^/]+')}$`);
}

function writeHeaders(ctx: Context, { mostHeaderRules, longestHeaderLine }: Dialect): void {
  const text = ownText(ctx, '_headers');
  const rules: { url: string; setsCaching?: boolean }[] = [];
  for (const line of linesOf(text)) {
    const rule = rules.at(-1);
    if (/^(\/|https?:\/\/)/.test(line)) rules.push({ url: line.trim() });
    else if (rule && /^(! *)?cache-control\b/i.test(line)) rule.setsCaching = true;
  }
  checkLimit('_headers', 'rules', rules.length, mostHeaderRules);
  checkLimit('_headers', 'characters in a line', longestOf(text.split('\n')), longestHeaderLine);
  // The values of two rules would be joined, so a file whose caching the site sets gets no second one.
  const own = rules.flatMap(({ url, setsCaching }) => (setsCaching ? expressionFor(url) : []));
  const urls = cachedUrls(ctx, mostHeaderRules - rules.length, (url) => own.some((each) => each.test(url)));
  addTo(
    ctx,
    '_headers',
    urls.map((url) => `${url}\n  Cache-Control: ${FOR_GOOD}`),
  );
}

export function writeRuleFiles(ctx: Context, dialect: Dialect): void {
  writeRedirects(ctx, dialect);
  writeHeaders(ctx, dialect);
}
