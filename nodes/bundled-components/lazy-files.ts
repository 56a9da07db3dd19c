/**
 * Code that components load later. The main bundle is a classic script, which esbuild cannot split, so the target of
 * each `import()` and each worker is bundled by itself and named by its contents.
 */
import { basename, dirname, extname, posix, resolve } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';
import { type Edit, splice } from '../kit.js';
import { bundleScripts } from '../scripts/bundle.js';
import { scriptVariants } from '../scripts/files.js';
import { OWN_URL_MODULE, ownUrlPlugin } from '../scripts/own-url.js';
import { addHashed, type Bundle } from '../shared/bundling/bundle.js';
import { pathWithin, type Sources } from '../shared/bundling/sources.js';
import { encodePath } from '../shared/html/index.js';
import { SHIPPED } from '../shared/templates/shipped.js';
import { withoutExtension } from '../shared/text/paths.js';

const OWN_URL = /\bnew\s+URL\(\s*(["'])(\.\.?\/[^"'\n]+)\1\s*,\s*import\.meta\.url\b/dg;
const IN_PACKAGE = /[\\/]node_modules[\\/]/;
const INNER = Symbol('resolving for a lazy file');

export class ScriptBundler {
  /** The lazy files, and what they refer to. */
  readonly extras: Bundle = new Map();
  /** The CSS that scripts import, by the name of the file that it came with. */
  readonly css = new Map<string, string>();

  constructor(
    private readonly sources: Sources,
    private readonly jsDest: string,
    private readonly options: BuildOptions,
    private readonly relocate: (path: string) => string | undefined,
  ) {}

  /** The code for `options`, and its map. `open` are the lazy files that wait for this one. */
  async bundle(options: BuildOptions, open: readonly string[] = []): Promise<{ code: string; map?: string }> {
    const { sources, jsDest, relocate } = this;
    const classic = options.format !== 'esm';
    const made = await bundleScripts(
      sources,
      {
        ...this.options,
        ...options,
        inject: classic ? [OWN_URL_MODULE] : [],
        plugins: [...(options.plugins ?? []), ownUrlPlugin(withoutExtension(jsDest)), this.#lazyImports(open)],
      },
      { relocate, rewrite: (text, file) => this.#withOwnUrls(text, file, open) },
    );
    const ending = (extension: string) =>
      [...made].find(([path]) => path.endsWith(extension))?.[1] as string | undefined;
    const css = ending('.css');
    if (css !== undefined) this.css.set(sources.nameOf(open.at(-1) ?? sources.ctx.cwd), css);
    return { code: ending('.js') ?? '', map: ending('.js.map') };
  }

  /** Bundles `file` by itself, and gives its URL from any other file of the bundle. */
  async #separate(file: string, format: 'esm' | 'iife', open: readonly string[]): Promise<string> {
    const { code, map } = await this.bundle({ entryPoints: [{ in: file, out: 'lazy' }], format }, [...open, file]);
    const name = `${basename(file, extname(file))}.js`;
    const link = map && `//# sourceMappingURL=${this.#add(`${name}.map`, map)}\n`;
    return this.#add(name, code + (link ?? ''));
  }

  #add(name: string, contents: string | Uint8Array): string {
    return `./${encodePath(posix.basename(addHashed(this.extras, this.jsDest, name, contents)))}`;
  }

  #lazyImports(open: readonly string[]): Plugin {
    return {
      name: 'lazy files',
      setup: (build) =>
        build.onResolve(
          { filter: /^/ },
          async ({ path, kind, importer, namespace, resolveDir, pluginData, with: given }) => {
            if (kind !== 'dynamic-import' || pluginData !== undefined || given.type) return undefined;
            // The parts of a package share its state, as Mermaid's do, so they stay in one file.
            if (IN_PACKAGE.test(importer) && pathWithin(SHIPPED, importer) === undefined) return undefined;
            const found = await build.resolve(path, { kind, importer, namespace, resolveDir, pluginData: INNER });
            // Files that load each other cannot hold each other's hashes, so the way back is bundled in.
            if (found.errors.length > 0 || found.namespace !== 'file' || found.external || open.includes(found.path))
              return undefined;
            return { path: await this.#separate(found.path, 'esm', open), external: true };
          },
        ),
    };
  }

  /** Points each `new URL('./x', import.meta.url)` at a file of the bundle. */
  async #withOwnUrls(text: string, file: string, open: readonly string[]): Promise<string> {
    const edits: Edit[] = [];
    for (const match of text.matchAll(OWN_URL)) {
      const path = resolve(dirname(file), match[2] as string);
      const target = this.relocate(path) ?? this.sources.first(scriptVariants(path, []));
      if (target === undefined || open.includes(target)) continue;
      const url = /\.[cm]?[jt]sx?$/i.test(target)
        ? await this.#separate(target, 'iife', open)
        : this.#add(basename(target), this.sources.bytes(target));
      const [start, end] = match.indices?.[2] ?? [0, 0];
      edits.push({ start, end, text: url.replaceAll("'", '%27') });
    }
    return splice(text, edits);
  }
}
