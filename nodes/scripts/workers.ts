/**
 * Bundles scripts together with the workers and other files that they name as `new URL('./x', import.meta.url)`. Each such
 * URL becomes an import of a plain file, since esbuild then names it by its contents and knows the way to it from any chunk.
 */
import { basename, dirname, posix, resolve } from 'node:path';
import { BuildError } from 'brocsmith';
import type { BuildOptions, Plugin } from 'esbuild';
import { addHashed, type Bundle, shortHash } from '../shared/bundling/bundle.js';
import type { Sources } from '../shared/bundling/sources.js';
import { decodeUrl, encodePath } from '../shared/html/index.js';
import { lineAt } from '../shared/text/lines.js';
import { bundleScripts } from './bundle.js';
import { scriptVariants } from './files.js';
import { OWN_URL_MODULE, ownUrlPlugin } from './own-url.js';

export interface ScriptOptions extends BuildOptions {
  entryPoints: { in: string; out: string }[];
}

interface Named {
  file: string;
  isModule: boolean;
}

const OWN_URL =
  /(\bnew\s+(?:[\w$]+\.)?(?:Shared)?Worker\s*\(\s*)?\bnew\s+URL\s*\(\s*(["'`])([^"'`\n:$]+)\2\s*,\s*import\.meta\.url\b/g;
const AS_MODULE = /^[\s,]*\)[\w.()]*\s*,\s*\{[^{}]*\btype["']?\s*:\s*["'`]module/;
const SCRIPT = /\.[cm]?[jt]sx?$/i;
const NAMESPACE = 'brocsmith-file';
/** Stands for `import.meta.url`, which a classic script does not have. */
const SCRIPT_URL = '__brocsmithScriptUrl';
/** Injecting changes a bundle even where nothing uses it, so a build starts without, and again if it meets such a URL. */
const NEEDS_OWN_URL = new BuildError('The script needs its own URL.');

/** `open` are the workers that are being bundled, of which the last is the entry of `options`. */
export async function bundleWithWorkers(
  sources: Sources,
  options: ScriptOptions,
  open: readonly string[] = [],
): Promise<Bundle> {
  if (options.bundle === false) return bundleScripts(sources, options);
  const named = new Map<string, Named>();
  const extras: Bundle = new Map();
  const isEsm = (options.format ?? (options.platform === 'neutral' ? 'esm' : '')) === 'esm';

  async function contentsOf({ file, isModule }: Named): Promise<string | Uint8Array> {
    if (!SCRIPT.test(file)) return sources.bytes(file);
    const out = posix.join(posix.dirname(options.assetNames ?? ''), basename(file).replace(SCRIPT, ''));
    const inject = options.inject?.filter((name) => name !== OWN_URL_MODULE);
    const own = { format: isModule ? 'esm' : 'iife', splitting: false, globalName: undefined, inject } as const;
    const made = await bundleWithWorkers(sources, { ...options, ...own, entryPoints: [{ in: file, out }] }, [
      ...open,
      file,
    ]);
    const [code, map] = [made.get(`${out}.js`) as string, made.get(`${out}.js.map`)];
    for (const [path, contents] of made) if (!path.startsWith(`${out}.`)) extras.set(path, contents);
    if (map === undefined) return code;
    const mapName = encodePath(posix.basename(addHashed(extras, out, `${posix.basename(out)}.js.map`, map)));
    return code.replace(/(?<=^\/\/# sourceMappingURL=)(?!data:).*(?=\n$(?![\s\S]))/m, () => mapName);
  }

  const rewrite = async (text: string, importer: string): Promise<string> =>
    !text.includes('import.meta.url')
      ? text
      : text.replace(OWN_URL, (whole, worker: string | undefined, quote: string, url: string, offset: number) => {
          const [, path = '', suffix] = /^([^?#]*)(.*)$/.exec(url) ?? [];
          if (/^(\/|\.*$)|\/$/.test(path)) return whole;
          const file = sources.first(
            scriptVariants(resolve(dirname(importer), decodeUrl(path)), worker ? undefined : []),
          );
          // In a module, the URL of a file that reaches the output by itself works as it is.
          const passes = file && isEsm && !worker && sources.inTree(file) && !/\.([cm]?ts|[jt]sx)$/i.test(file);
          if (file === undefined || passes) return whole;
          if (open.slice(0, -1).includes(file)) {
            const place = sources.place(importer, lineAt(text, offset));
            throw new BuildError('Workers that start each other cannot be bundled.', place);
          }
          if (!isEsm && !options.inject?.includes(OWN_URL_MODULE)) throw NEEDS_OWN_URL;
          const isModule = !worker || AS_MODULE.test(text.slice(offset + whole.length, offset + whole.length + 300));
          const id = shortHash([importer, file].map((each) => sources.nameOf(each)).join() + isModule);
          const name = `${id}/${basename(file).replace(SCRIPT, '.js')}`;
          named.set(name, { file, isModule: isModule && worker !== undefined });
          const quoted = (value = ''): string => quote + value + quote;
          const target = file === open.at(-1) ? quoted() : `require(${quoted(`${NAMESPACE}:${name}`)})`;
          const lineEnds = whole.slice(worker?.length).replace(/[^\n]/g, '');
          const base = isEsm ? 'import.meta.url' : SCRIPT_URL;
          return `${worker ?? ''}new URL(${target}${suffix && ` + ${quoted(suffix)}`},${lineEnds} ${base}`;
        });

  const files: Plugin = {
    name: 'workers',
    setup(build) {
      build.onResolve({ filter: /^brocsmith-file:/ }, ({ path }) => ({
        path: path.slice(NAMESPACE.length + 1),
        namespace: NAMESPACE,
      }));
      build.onLoad({ filter: /^/, namespace: NAMESPACE }, async ({ path }) => ({
        contents: await contentsOf(named.get(path) as Named),
        loader: 'file',
      }));
    },
  };
  const plugins = [files, ownUrlPlugin(options.entryPoints[0]?.out ?? '', SCRIPT_URL)];
  try {
    const made = await bundleScripts(sources, options, { rewrite, plugins });
    return new Map([...made, ...[...extras].sort(([a], [b]) => (a < b ? -1 : 1))]);
  } catch (error) {
    if (error !== NEEDS_OWN_URL) throw error;
    return bundleWithWorkers(sources, { ...options, inject: [...(options.inject ?? []), OWN_URL_MODULE] }, open);
  }
}
