import { BuildError, type Context, didYouMean } from 'brocsmith';
import type { Targets as Versions } from 'lightningcss';
import { requirePeer } from '../libraries/peer.js';
import type { Targets } from './options.js';

const BROWSERS = ['android', 'chrome', 'edge', 'firefox', 'ie', 'ios_saf', 'opera', 'safari', 'samsung'];
const ONE_BROWSER = /^([a-z_]+) ?(\d[\d.]*)$/;

/** Fixed, so that output does not change with the calendar. */
export const DEFAULT_TARGETS: Targets = { chrome: 109, edge: 109, firefox: 115, safari: 15.6, ios: 15.6 };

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

/** Targets as Lightning CSS takes them. */
export async function versionsFor(ctx: Context, targets: Targets): Promise<Versions> {
  if (typeof targets !== 'string' && !Array.isArray(targets))
    return Object.fromEntries(Object.entries(targets).map(versionOf));
  const queries: string[] = [targets].flat();
  const named = queries.map((query) => ONE_BROWSER.exec(query)?.slice(1) as [string, string] | undefined);
  if (named.every((pair) => pair !== undefined)) {
    const newestFirst = named.map(versionOf).sort(([, a], [, b]) => b - a);
    return Object.fromEntries(newestFirst);
  }
  const browserslist = requirePeer<(queries: string[]) => string[]>(ctx, 'browserslist', 'a query in "targets"');
  return (await import('lightningcss')).browserslistToTargets(browserslist(queries));
}
