import { join, posix } from 'node:path';
import { feature, metal, type OptionsOf, option } from 'brocsmith';
import type { BuildOptions } from 'esbuild';
import { outputPath } from '../shared/bundling/output-path.js';
import { withoutExtension } from '../shared/text/paths.js';
import { ESBUILD_OPTIONS, type EsbuildOption } from './esbuild-options.js';

const OPTIONS = {
  /** The scripts to build. By default all JavaScript and TypeScript whose name does not start with `_`. */
  entries: 'glob',
  /** The folder of the output that the built scripts go in. */
  destDir: 'string',
  /** Make the output as small as possible. */
  minify: 'boolean',
  /** Write a `.map` beside each script. It also takes the words of esbuild's `sourcemap`, such as `inline`. */
  sourceMap: option<BuildOptions['sourcemap']>('boolean', { oneOf: ['linked', 'inline', 'external', 'both'] }),
} as const;

/** The options of {@link scripts}. */
export interface ScriptsOptions extends OptionsOf<typeof OPTIONS>, Pick<BuildOptions, EsbuildOption> {}

const FOR_ESBUILD = Object.fromEntries(ESBUILD_OPTIONS.map((name) => [name, 'any'])) as Record<EsbuildOption, 'any'>;

/**
 * Builds each entry, with all that it imports, into one JavaScript file. Other options go to esbuild.
 *
 * With `splitting`, the format is `esm` and all entries are built again together; the names of chunks then depend on the relative
 * path to any package outside the project's folder.
 *
 * The `tsconfig.json` or `jsconfig.json` nearest to each file applies, unless the entry's lies above the project's folder. Those
 * settings, and imports with a variable in their path, know files on disk only, not generated ones. A file that `new URL()` names
 * is not copied if the format is `esm` and the file is published anyway.
 */
export const scripts = feature('scripts', { ...OPTIONS, ...FOR_ESBUILD }, (input, options: ScriptsOptions) => {
  const { entries, destDir: typed = '.', sourceMap, ...rest } = options;
  const destDir = outputPath('scripts', 'destDir', typed);
  const bundleName = (entry: string): string => posix.join(destDir, withoutExtension(entry));
  const settings: BuildOptions = {
    sourcemap: sourceMap,
    format: rest.splitting ? 'esm' : undefined,
    chunkNames: posix.join(destDir, '[name]-[hash]'),
    assetNames: posix.join(destDir, '[name]-[hash]'),
    ...rest,
  };
  return metal(
    input,
    async (_files, ctx) => {
      await (await import('../shared/bundling/entries.js')).bundleEntries(ctx, {
        entries,
        kind: '**/*.{js,mjs,cjs,jsx,ts,mts,cts,tsx}',
        partials: ['**/_*.{js,mjs,cjs,jsx,ts,mts,cts,tsx}', '**/*.d.{ts,mts,cts}'],
        uncompiled: '**/*.{jsx,ts,mts,cts,tsx}',
        together: rest.splitting,
        outputOf: (entry) => `${bundleName(entry)}.js`,
        async build(sources, root, paths) {
          const { bundleWithWorkers } = await import('./workers.js');
          const entryPoints = paths.map((path) => ({ in: join(root, path), out: bundleName(path) }));
          return bundleWithWorkers(sources, { ...settings, entryPoints });
        },
      });
      await (await import('../shared/links/integrity.js')).keepIntegrity(ctx);
    },
    { name: 'scripts' },
  );
});
