/** Has esbuild turn a user's module, TypeScript or not, into one file, and records what it resolves and reads. */
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Plugin } from 'esbuild';
import { BuildError } from '../errors/build-error.js';
import { relativeTo } from '../tree/path.js';
import { readText } from '../tree/text.js';
import { isCommonJs } from './commonjs.js';
import { computesImports } from './follow.js';
import { Lookups, manifestOf } from './lookups.js';
import type { Snapshot } from './snapshot.js';
import { isInstalled, isPath, OWN_ENTRIES, SCRIPT } from './specifiers.js';

export interface BundleOptions {
  cwd: string;
  /** The folder that the bundle is meant for. */
  folder: string;
  /** Leaves CommonJS modules to Node's `require`. The caller then follows them with `trackRequires`. */
  leaveCommonJs?: boolean;
}

export interface Bundle {
  code: string;
  map: string;
  /** The real path of the entry. */
  entry: string;
  /** Whether the entry is an installed package, which Node can import as it is. */
  isPackage: boolean;
  /** The local modules that went into it. */
  modules: string[];
  /** Those of them that Node loads itself, or that compute the name of an import. */
  leftToNode: string[];
  /** Which import led to which module, by relative paths. It is part of the version. */
  links: string;
}

const isLoadable = (file: string): boolean => isInstalled(file) && /\.(node|[cm]?js)$/.test(file);

/** Each module keeps its own idea of where it lies. The names go on its first line, so that lines keep their numbers. */
function locationOf(path: string): string {
  const place = JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });
  const find = `(name) => name.startsWith('.') ? new URL(name, __location.url).href : __bundle.resolve(name)`;
  return `const __location = { ...${place}, resolve: ${find} };`;
}

/** Packages stay outside the bundle. */
function resolveImports(made: Bundle, snapshot: Snapshot, lookups: Lookups, cwd: string): Plugin {
  return {
    name: 'imports',
    setup(build) {
      build.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || isBuiltin(path)) return undefined;
        const isEntry = kind === 'entry-point';
        const find = async (): Promise<string> => {
          lookups.filesFor(path, resolveDir || cwd);
          const how = isEntry ? { kind: 'import-statement' as const, resolveDir: cwd } : { kind, resolveDir, importer };
          const file = (await build.resolve(path, { ...how, pluginData: 1 })).path;
          if (isLoadable(file) && snapshot.findFile(file)) snapshot.note('text', manifestOf(file));
          return file;
        };
        const file = OWN_ENTRIES.get(path) ?? (await find());
        const isOutside = OWN_ENTRIES.has(path) || isLoadable(file);
        if (isEntry) {
          Object.assign(made, { entry: file, isPackage: isOutside });
          if (isOutside || !file) return { path: 'nothing', namespace: 'nothing' };
          return { path: file };
        }
        // A package that is loaded only in some cases, such as production, need not be installed in the others.
        if (!file && !isPath(path) && kind !== 'import-statement') return { path, external: true };
        return isOutside
          ? { path: kind.startsWith('require') ? file : pathToFileURL(file).href, external: true }
          : undefined;
      });
      build.onLoad({ filter: /./, namespace: 'nothing' }, () => ({ contents: '' }));
    },
  };
}

function readModules(made: Bundle, snapshot: Snapshot, lookups: Lookups, options: BundleOptions): Plugin {
  return {
    name: 'modules',
    setup(build) {
      build.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => {
        const isGenerated = dirname(path) === options.folder;
        // A computed import can match earlier bundles, each of which would then hold all before it.
        if (isGenerated && path !== made.entry) return { contents: '' };
        made.modules.push(path);
        const resolveDir = isGenerated ? options.cwd : dirname(path);
        const bytes = snapshot.read(path);
        if (!SCRIPT.test(path) && !/\.(json|txt)$/.test(path)) return { contents: bytes, loader: 'default' };
        const text = readText(bytes, relativeTo(options.cwd, path));
        if (!SCRIPT.test(path)) return { contents: text, loader: 'default' };
        lookups.configsOf(resolveDir);
        const code = text.replace(/^#!/, '//');
        const isLeft = options.leaveCommonJs && isCommonJs(path, snapshot);
        if (isLeft || computesImports(path, code)) made.leftToNode.push(path);
        if (isLeft) return { contents: `module.exports = __requireFile(${JSON.stringify(path)});` };
        const location = /import\.meta|__dirname|__filename/.test(code) ? locationOf(path) : '';
        return { contents: location + code, loader: 'default', resolveDir };
      });
    },
  };
}

/** `entry` is a path, or the name of a package. If it is not found, the result's `entry` is empty. */
export async function bundle(entry: string, snapshot: Snapshot, options: BundleOptions): Promise<Bundle> {
  const { cwd, folder } = options;
  // `import` would first scan the package's code for the names that it exports.
  const { build } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  const made: Bundle = { code: '', map: '', entry: '', isPackage: false, modules: [], leftToNode: [], links: '' };
  const lookups = new Lookups(snapshot);
  const home = isAbsolute(entry) && dirname(entry) !== folder ? entry : join(cwd, 'index.js');
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    absWorkingDir: cwd,
    outfile: join(folder, 'module.mjs'),
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    conditions: [],
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    banner: {
      js:
        `import { createRequire as __createRequire } from 'node:module';` +
        `const require = __createRequire(${JSON.stringify(pathToFileURL(home).href)});` +
        'const __requireFile = require, __bundle = import.meta;',
    },
    define: { 'import.meta': '__location', __dirname: '__location.dirname', __filename: '__location.filename' },
    plugins: [resolveImports(made, snapshot, lookups, cwd), readModules(made, snapshot, lookups, options)],
  }).catch((failure: BuildFailure) => {
    const [first] = failure.errors ?? [];
    if (!first) throw failure;
    if (first.detail instanceof BuildError) throw first.detail;
    const { file, line, column = 0 } = first.location ?? {};
    const pattern = /^Could not resolve \w+\("(.*\*.*)"\)$/.exec(first.text)?.[1];
    if (pattern && file) lookups.filesLike(pattern, dirname(resolve(cwd, file)));
    throw new BuildError(first.text, {
      path: file ?? relativeTo(cwd, entry),
      line,
      column: column + 1,
      cause: failure,
    });
  });
  const links = Object.entries(metafile.inputs).flatMap(([from, { imports }]) =>
    imports.flatMap(({ path, original, external }) => {
      // An import with a computed part passes no plugin, and shows only here.
      if (external && isPath(path) && path.includes('*')) lookups.filesLike(path, dirname(resolve(cwd, from)));
      return external || dirname(resolve(cwd, from)) === folder ? [] : [`${from} ${original} ${path}`];
    }),
  );
  const [map = '', code = ''] = ['.map', '.mjs'].map((end) => outputFiles.find(({ path }) => path.endsWith(end))?.text);
  return {
    ...made,
    code,
    map,
    modules: made.modules.sort(),
    leftToNode: made.leftToNode.sort(),
    links: links.sort().join('\n'),
  };
}
