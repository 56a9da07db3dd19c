/** Browserslist reads files, packages and the environment, and reports none of them. */
import { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { packageFolder, splitPackage } from '../shared/bundling/packages.js';
import { foldersUp, realPath, type Sources } from '../shared/bundling/sources.js';
import { dependOnFolder } from '../shared/bundling/watch-folder.js';
import { findPeer } from '../shared/libraries/peer.js';

export interface Browserslist {
  (queries: readonly string[] | undefined, options: { path: string }): string[];
  loadConfig(options: { path: string }): unknown;
}

const require = createRequire(import.meta.url);

const FILES = ['.browserslistrc', 'browserslist', 'package.json', 'browserslist-stats.json'];
const VARIABLES = ['NODE_ENV', 'BROWSERSLIST_ENV', 'BROWSERSLIST_ROOT_PATH', 'BROWSERSLIST_DANGEROUS_EXTEND'];
const DATA_PACKAGES = ['caniuse-lite', 'electron-to-chromium', 'node-releases', 'baseline-browser-mapping'];
const SHARED = /\bextends\s+([@\w][^\s"'`,]*)|\bin\s+([@\w][^\s"'`,]*)\s+stats\b/gi;
const BY_THE_CALENDAR = /\blast\s+[\d.]+\s+years?\b|\bmaintained\s+node\b|\bbaseline\s+(widely|newly)\b/i;

/** A shared configuration is a module, which Node would otherwise keep as it first was. */
function dependOnShared(sources: Sources, root: string): string {
  const real = realPath(root) + sep;
  for (const file of Object.keys(require.cache)) if (file.startsWith(real)) delete require.cache[file];
  return dependOnFolder(sources, root, '**/*.{js,cjs,json}')
    .map((file) => sources.textOnDisk(file))
    .join('\n');
}

/** Depends on all that Browserslist may read for a stylesheet in `folder`, whoever asks it. */
export function dependOnBrowserslist(sources: Sources, folder: string, queries: readonly string[] = []): void {
  // It keeps what it has read for good, in whichever copy a plugin brings. Only this switch reaches them all.
  process.env.BROWSERSLIST_DISABLE_CACHE ??= '1';
  for (const name of VARIABLES) sources.env(name);
  const named = ['BROWSERSLIST_CONFIG', 'BROWSERSLIST_STATS'].flatMap((name) => sources.env(name) || []);
  const files = [
    ...named.map((file) => resolve(file)),
    ...foldersUp(folder).flatMap((above) => FILES.map((name) => join(above, name))),
  ];
  const texts = [...queries, sources.env('BROWSERSLIST') ?? '', ...files.map((file) => sources.textOnDisk(file) ?? '')];
  const seen = new Set<string>();
  for (const text of texts) {
    if (BY_THE_CALENDAR.test(text)) sources.dependOnDate();
    for (const [, extended, stats] of text.matchAll(SHARED)) {
      const root = packageFolder(sources, splitPackage(extended ?? stats ?? '')[0], folder);
      if (root === undefined || seen.has(root)) continue;
      seen.add(root);
      texts.push(dependOnShared(sources, root));
    }
  }
}

/** The copy of Browserslist that the packages `users` bring, or else the project's. The versions of its data count. */
export function findBrowserslist(sources: Sources, users: readonly string[] = []): string | undefined {
  const { cwd } = sources.ctx;
  const homes = users.flatMap((name) => packageFolder(sources, splitPackage(name)[0], cwd) ?? []);
  const copies = homes.flatMap((home) => packageFolder(sources, 'browserslist', home) ?? []);
  const own = findPeer(sources.ctx, 'browserslist');
  if (own !== undefined) copies.push(dirname(own));
  for (const copy of new Set(copies)) for (const name of DATA_PACKAGES) packageFolder(sources, name, copy);
  return copies[0];
}

export const loadBrowserslist = (folder: string): Browserslist => require(folder);
