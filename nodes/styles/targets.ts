import { BuildError, didYouMean } from 'brocsmith';
import { browserslistToTargets, type Targets as Versions } from 'lightningcss';
import type { Sources } from '../shared/bundling/sources.js';
import { requirePeer } from '../shared/libraries/peer.js';
import { type Browserslist, dependOnBrowserslist, findBrowserslist, loadBrowserslist } from './browserslist.js';
import type { Targets } from './options.js';

const BROWSERS = ['android', 'chrome', 'edge', 'firefox', 'ie', 'ios_saf', 'opera', 'safari', 'samsung'];
const ONE_BROWSER = /^([a-z_]+) ?(\d[\d.]*)$/;

/** Fixed, so that output does not change with the calendar. */
export const DEFAULT_TARGETS: Targets = { chrome: 109, edge: 109, firefox: 115, safari: 15.6, ios: 15.6 };

/** What Tailwind 4 writes runs in no older ones. */
export const TAILWIND_TARGETS: Targets = { chrome: 111, edge: 111, firefox: 128, safari: 16.4, ios: 16.4 };

function versionOf([typed, version]: [string, number | string]): [string, number] {
  const name = typed === 'ios' ? 'ios_saf' : typed;
  if (!BROWSERS.includes(name))
    throw new BuildError(`"${name}" in targets is no browser.${didYouMean(name, BROWSERS)}`);
  if (!/^\d+(\.\d+){0,2}$/.test(String(version)))
    throw new BuildError(`"${version}" in targets is no version of ${name}.`);
  const [major = 0, minor = 0, patch = 0] = String(version).split('.').map(Number);
  // Lightning CSS packs a version into one number, and its own documentation shows it so.
  return [name, major >= 1 << 16 ? major : (major << 16) | (minor << 8) | patch];
}

const oldestOf = (versions: [string, number][]): Versions => Object.fromEntries(versions.sort(([, a], [, b]) => b - a));

/** Targets as Lightning CSS takes them. */
export function versionsFor(sources: Sources, targets: Targets): Versions {
  if (typeof targets !== 'string' && !Array.isArray(targets))
    return Object.fromEntries(Object.entries(targets).map(versionOf));
  const queries: string[] = [targets].flat();
  const named = queries.map((query) => ONE_BROWSER.exec(query)?.slice(1) as [string, string] | undefined);
  if (named.every((pair) => pair !== undefined)) return oldestOf(named.map(versionOf));
  const { ctx } = sources;
  dependOnBrowserslist(sources, ctx.cwd, queries);
  findBrowserslist(sources);
  const browserslist = requirePeer<Browserslist>(ctx, 'browserslist', 'a query in "targets"');
  return browserslistToTargets(browserslist(queries, { path: ctx.cwd }));
}

/** `targets`, and the older ones that PostCSS plugins write for, if the project names any for `folder`. */
export function versionsAfterPostcss(
  sources: Sources,
  folder: string,
  plugins: readonly string[],
  targets: Targets,
): Versions {
  const defaults = versionsFor(sources, targets);
  const copy = findBrowserslist(sources, plugins);
  const browserslist = copy === undefined ? undefined : loadBrowserslist(copy);
  if (!browserslist?.loadConfig({ path: folder })) return defaults;
  const own = browserslistToTargets(browserslist(undefined, { path: folder }));
  return oldestOf([...Object.entries(defaults), ...Object.entries(own)]);
}
