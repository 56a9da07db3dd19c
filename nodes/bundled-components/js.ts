import { dirname, join, posix, sep } from 'node:path';
import type { Context } from 'brocsmith';
import type { Plugin } from 'esbuild';
import { scriptVariants } from '../scripts/files.js';
import type { Bundle } from '../shared/bundling/bundle.js';
import { foldersUp, pathWithin } from '../shared/bundling/sources.js';
import { encodePath } from '../shared/html/index.js';
import { SHIPPED } from '../shared/templates/shipped.js';
import { ScriptBundler } from './lazy-files.js';
import { type Part, Shelves } from './shelves.js';

export interface JsSettings {
  jsDest: string;
  cssDest: string;
  minify: boolean | undefined;
  sourceMap: boolean | undefined;
}

/** Components import each other by relative paths, which must hold when one of them is shipped and one is copied. */
function relocator(shelves: Shelves, all: () => readonly Part[]): (path: string) => string | undefined {
  const { sources } = shelves;
  return (path) => {
    if (pathWithin(SHIPPED, path) === undefined && sources.first(scriptVariants(path)) !== undefined) return undefined;
    const names = path.split(sep);
    const places = all().flatMap(({ name, shelf, folder }) => {
      const at = names.lastIndexOf(name, -2);
      return at < 0 ? [] : scriptVariants(shelves.file(shelf, folder, ...names.slice(at + 1)));
    });
    return places.find((file) => sources.inTree(file));
  };
}

/** The list of scripts shows in a source map, so it names them by number and not by path. */
function numbered(files: readonly string[]): Plugin {
  return {
    name: 'scripts by number',
    setup: (build) =>
      build.onResolve({ filter: /^brocsmith:\d+$/ }, ({ path }) => ({ path: files[Number(path.split(':')[1])] })),
  };
}

/** Writes the one script, in which each file is a module with a scope of its own, and the files that it loads later. */
export async function writeJs(ctx: Context, parts: readonly Part[], settings: JsSettings): Promise<void> {
  const { jsDest, cssDest, minify, sourceMap } = settings;
  const shelves = new Shelves(ctx);
  const main = shelves.mainEntry('mainJSEntry', 'main.{js,mjs,ts,jsx,tsx}');
  const own = parts.flatMap(({ shelf, folder, scripts }) => scripts.map((path) => shelves.file(shelf, folder, path)));
  const files = main === undefined ? own : [main, ...own];
  const bundle: Bundle = new Map([[jsDest, '']]);
  if (files.length === 0) return shelves.write(bundle, main);

  // A copy of a shipped component still needs the packages that brocsmith depends on.
  const nodePaths = foldersUp(dirname(SHIPPED)).map((folder) => join(folder, 'node_modules'));
  const bundler = new ScriptBundler(
    shelves.sources,
    jsDest,
    { minify, sourcemap: sourceMap && 'external', nodePaths, target: 'es2022' },
    relocator(shelves, () => ctx.inputs.selection?.data.all),
  );
  const { code, map } = await bundler.bundle({
    format: 'iife',
    stdin: {
      contents: files.map((_, index) => `import 'brocsmith:${index}';`).join('\n'),
      sourcefile: 'bundled-components.js',
    },
    plugins: [numbered(files)],
  });
  bundle.set(jsDest, map ? `${code}//# sourceMappingURL=${encodePath(posix.basename(jsDest))}.map\n` : code);
  if (map) bundle.set(`${jsDest}.map`, map);
  shelves.write(new Map([...bundle, ...bundler.extras]), main);
  const imported = [...bundler.css].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, css]) => css);
  if (imported.length > 0) ctx.write(cssDest, [ctx.files[cssDest], ...imported].join('\n'));
}
