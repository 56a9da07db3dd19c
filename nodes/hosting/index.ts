import { type Context, feature, metal, type OptionsOf, refuse, type Writes } from 'brocsmith';
import { withStubs } from '../redirects.js';
import { subPathOf } from '../shared/html/index.js';
import { CLOUDFLARE, NETLIFY, writeRuleFiles } from './rule-files.js';
import { writeVercel } from './vercel.js';

const HOSTS = ['netlify', 'cloudflare', 'vercel', 'github'] as const;

const OPTIONS = {
  /** Where the site is published. */
  host: { oneOf: HOSTS },
} as const;

/** The options of {@link hosting}. */
export interface HostingOptions extends OptionsOf<typeof OPTIONS, 'host'> {}

type Host = HostingOptions['host'];

const WRITERS: Record<Host, (ctx: Context) => void> = {
  netlify: (ctx) => writeRuleFiles(ctx, NETLIFY),
  cloudflare: (ctx) => writeRuleFiles(ctx, CLOUDFLARE),
  vercel: writeVercel,
  // Without this file, Pages runs Jekyll on a branch, which drops every name that starts with an underscore.
  github: (ctx) => ctx.write('.nojekyll', ''),
};

/** A server reads `_redirects` for every request, so the hosts that write it gain nothing by a promise. */
const WRITES: Partial<Record<Host, Writes>> = {
  vercel: { adds: 'vercel.json', changes: 'vercel.json' },
  github: { adds: '.nojekyll', changes: '.nojekyll' },
};

function prepare(ctx: Context, host: Host): void {
  WRITERS[host](ctx);
  for (const path of host === 'vercel' || host === 'github' ? ['_redirects', '_headers'] : [])
    if (path in ctx.files)
      ctx.warn(`The host ${host} does not read ${path}, so its rules will not hold there.`, { path });
  const subPath = host === 'github' ? '' : subPathOf(ctx.data.site?.url);
  if (subPath !== '')
    ctx.warn(`The host ${host} reads rules only at its root, so those in ${subPath}/ hold once you copy them there.`);
}

/**
 * Writes what a host reads: permanent redirects for `aliases`, and long caching for fingerprinted files.
 *
 * Its rules come before those in the site's own file of that name. Where files are too many to name, a rule with a wildcard
 * covers them, if all that it matches are fingerprinted. An alias that a host may take for its own target, such as `/a/` for
 * `a.html`, gets no rule.
 *
 * It keeps to Cloudflare's limits of 2,000 plain redirects and 100 with a wildcard, of 1,000 characters, and 100 rules for
 * headers, in lines of 2,000; and to Vercel's of 2,048 routes and URLs of 4,096 characters.
 */
export const hosting = feature('hosting', OPTIONS, (input, options: HostingOptions) => {
  const host = options.host ?? refuse('hosting', `The option "host" is needed: one of ${HOSTS.join(', ')}.`);
  return metal(withStubs(input), (_files, ctx) => prepare(ctx, host), { name: 'hosting', writes: WRITES[host] });
});
