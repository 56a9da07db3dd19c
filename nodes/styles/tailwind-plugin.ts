/**
 * Holds @tailwindcss/postcss to the law. Left alone it keeps every class that it has ever seen, finds classes in the last
 * build's output, and does not report the folders in which a new file would count.
 */
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import { BuildError } from 'brocsmith';
import type { Plugin, Result } from 'postcss';
import { shortHash } from '../shared/bundling/bundle.js';
import { packageFolder } from '../shared/bundling/packages.js';
import { foldersUp, isInPackage, pathWithin, type Sources, toPosix } from '../shared/bundling/sources.js';
import { dependOnFolder } from '../shared/bundling/watch-folder.js';
import { withoutComments } from './css-scan.js';
import { pathRulesIn } from './tailwind-rules.js';

export const TAILWIND_PLUGIN = '@tailwindcss/postcss';

const require = createRequire(import.meta.url);

/** The folder at which a `pattern` from `base` starts. */
export const fixedPart = (base: string, pattern: string): string =>
  resolve(base, pattern.replace(/(?<=^|\/)[^/]*[*{[].*$/s, ''));

/** Depends on which files a scan of `folder` would take. Tailwind itself reports those that it took. */
export function dependOnScanOf(sources: Sources, folder: string): void {
  dependOnFolder(sources, folder, '**/.{gitignore,ignore}');
  for (const above of foldersUp(folder))
    for (const name of ['.gitignore', '.ignore', '.git/info/exclude']) sources.dependOn(join(above, name));
}

function dependOnScan(sources: Sources, entry: string, css: string, { messages }: Result): void {
  const reported = messages.filter(({ plugin }) => plugin === TAILWIND_PLUGIN);
  const named = pathRulesIn(css).filter(({ name }) => name === 'source');
  const folders = named.map(({ path }) => fixedPart(dirname(entry), path));
  if (!/\bsource\(/.test(withoutComments(css))) folders.push(sources.ctx.cwd);
  for (const { dir, file } of reported) {
    // The plugin's own option `base` shows only in what it reports.
    if (dir && !folders.some((folder) => pathWithin(folder, dir) !== undefined)) folders.push(dirname(dir));
    // It forgets a plugin in CommonJS only when it is asked for the same stylesheet again.
    if (file && !isInPackage(file)) delete require.cache[file];
  }
  for (const folder of new Set(folders)) dependOnScanOf(sources, folder);
}

/** Rules that keep the scan out of the folders that the build writes. Tailwind 4.0 has no such rule. */
function exclusions(sources: Sources, entry: string): string[] {
  const root = packageFolder(sources, 'tailwindcss', dirname(entry));
  if (root && /"version":\s*"4\.0\./.test(sources.text(join(root, 'package.json')) ?? ''))
    throw new BuildError(
      `Tailwind 4.0 would find classes in the last build's output, so 4.1.8 or later is needed. Run: npm install tailwindcss@latest ${TAILWIND_PLUGIN}@latest`,
    );
  return sources.ctx.ownFolders.map((folder) => `not "./${toPosix(relative(dirname(entry), folder))}"`);
}

/** Tailwind's `plugin`, for the stylesheet `entry` with the text `css`. */
export function lawfulTailwind(sources: Sources, entry: string, css: string, plugin: Plugin): Plugin {
  return {
    ...plugin,
    async Once(root, helpers) {
      const { result } = helpers;
      const isUsed = /@tailwind\b/.test(css);
      if (isUsed) for (const params of exclusions(sources, entry)) root.append({ name: 'source', params });
      // It starts afresh for a stylesheet that it cannot find on disk.
      result.opts.from = join(dirname(entry), `${shortHash(css)}-${relative(dirname(entry), entry)}`);
      try {
        await plugin.Once?.(root, helpers);
      } finally {
        result.opts.from = entry;
        if (isUsed) dependOnScan(sources, entry, css, result);
      }
    },
  };
}
