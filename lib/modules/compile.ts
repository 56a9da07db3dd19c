/** Turns a user's module, TypeScript or not, into one file that Node 20 can load, and load anew after an edit. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Loader, Plugin } from 'esbuild';
import { readJson, writeAtomically } from '../disk/atomic.js';
import { BuildError } from '../errors/build-error.js';
import { hash, hashAll } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { decodeText } from '../tree/text.js';
import { compiledFrom } from './call-site.js';
import { installVersion } from './code-version.js';
import { isCommonJs } from './commonjs.js';
import { blame } from './failed-load.js';
import { CODE_FOLDER } from './own-package.js';
import { candidatesFor, OWN_ENTRIES } from './specifiers.js';

export interface Compiled {
  /** The file to import. Its name changes with its code. */
  file: string;
  /** The local modules that went into it. */
  modules: string[];
}

export interface CompileOptions {
  /** Leaves CommonJS modules to Node's `require`. The caller then follows them with `trackRequires`. */
  leaveCommonJs?: boolean;
}

interface Receipt extends Compiled {
  packages: string[];
  stamp: string;
}

const DAY = 86_400_000;

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Packages stay outside the bundle. Where an import that is missing was looked for goes into `reached`. */
function leavePackagesOut(packages: Set<string>, reached: Set<string>): Plugin {
  return {
    name: 'packages',
    setup(build) {
      build.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || kind === 'entry-point' || isBuiltin(path)) return undefined;
        const file =
          OWN_ENTRIES.get(path) ?? (await build.resolve(path, { kind, resolveDir, importer, pluginData: 1 })).path;
        if (!file && (path.startsWith('.') || isAbsolute(path))) {
          for (const candidate of candidatesFor(resolve(resolveDir, path))) reached.add(candidate);
          return undefined;
        }
        // A package that is loaded only in some cases, such as production, need not be installed in the others.
        if (!file && kind !== 'import-statement') return { path, external: true };
        if (!OWN_ENTRIES.has(path) && !/[\\/]node_modules[\\/].*\.(node|[cm]?js)$/.test(file)) return undefined;
        packages.add(file);
        return { path: kind.startsWith('require') ? file : pathToFileURL(file).href, external: true };
      });
    },
  };
}

/** Each module keeps its own idea of where it lies. The names go on its first line, so that lines keep their numbers. */
function locationOf(path: string): string {
  const place = JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });
  const find = `(name) => name.startsWith('.') ? new URL(name, __location.url).href : __bundle.resolve(name)`;
  return `const __location = { ...${place}, resolve: ${find} };`;
}

function readModules(reached: Set<string>, { leaveCommonJs }: CompileOptions): Plugin {
  return {
    name: 'modules',
    setup(build) {
      build.onLoad({ filter: /./ }, ({ path }) => {
        reached.add(path);
        if (!/\.[cm]?[jt]s$/.test(path)) return undefined;
        const seen = new Set<string>();
        const isLeft = leaveCommonJs && isCommonJs(path, seen);
        for (const file of seen) reached.add(file);
        if (isLeft) return { contents: `module.exports = __requireFile(${JSON.stringify(path)});` };
        const code = decodeText(readFileSync(path)).replace(/^#!/, '//');
        const location = /import\.meta|__dirname|__filename/.test(code) ? locationOf(path) : '';
        return { contents: location + code, loader: extname(path).slice(-2) as Loader };
      });
    },
  };
}

async function bundle(
  entry: string,
  folder: string,
  cwd: string,
  options: CompileOptions,
): Promise<Omit<Receipt, 'stamp'>> {
  // `import` would first scan the package's code for the names that it exports.
  const { build } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  const packages = new Set<string>();
  const reached = new Set([entry]);
  const url = JSON.stringify(pathToFileURL(entry).href);
  const { outputFiles } = await build({
    entryPoints: [entry],
    absWorkingDir: cwd,
    outfile: join(folder, 'module.mjs'),
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    conditions: [],
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    banner: {
      js:
        `import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(${url});` +
        'const __requireFile = require, __bundle = import.meta;',
    },
    define: { 'import.meta': '__location', __dirname: '__location.dirname', __filename: '__location.filename' },
    plugins: [leavePackagesOut(packages, reached), readModules(reached, options)],
  }).catch((failure: BuildFailure) => {
    const [first] = failure.errors ?? [];
    if (!first) throw failure;
    const { file, line, column = 0 } = first.location ?? {};
    const place = { path: file ?? relativeTo(cwd, entry), line, column: column + 1 };
    throw blame(new BuildError(first.text, { ...place, cause: failure }), reached);
  });
  const [map = '', code = ''] = ['.map', '.mjs'].map((end) => outputFiles.find(({ path }) => path.endsWith(end))?.text);
  const file = join(folder, `${hash(code + map)}.mjs`);
  mkdirSync(folder, { recursive: true });
  writeAtomically(`${file}.map`, map);
  writeAtomically(file, code);
  return { file, modules: [...reached].filter(isFile).sort(), packages: [...packages] };
}

function stampOf({ file, modules, packages }: Omit<Receipt, 'stamp'>, cwd: string): string | undefined {
  try {
    const present = packages.filter((path) => existsSync(path)).join();
    return hashAll([
      installVersion(cwd),
      CODE_FOLDER,
      present,
      ...[file, ...modules].map((path) => readFileSync(path)),
    ]);
  } catch {
    return undefined;
  }
}

function sweep(folder: string): void {
  for (const name of readdirSync(folder)) {
    const written = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - written > DAY) rmSync(join(folder, name), { force: true });
  }
}

/** Compiles `entry` into `folder`, unless what lies there was compiled from the same code. */
export async function compileModule(
  entry: string,
  folder: string,
  cwd: string,
  options: CompileOptions = {},
): Promise<Compiled> {
  const receiptFile = join(folder, `${hash(JSON.stringify([entry, options]))}.json`);
  let receipt = readJson(receiptFile) as Receipt | undefined;
  if (!receipt?.stamp || receipt.stamp !== stampOf(receipt, cwd)) {
    const started = Date.now();
    const made = await bundle(entry, folder, cwd, options);
    // A module that was saved while it was being compiled may be newer than the bundle.
    const settled = made.modules.every((path) => (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0) < started);
    receipt = { ...made, stamp: (settled && stampOf(made, cwd)) || '' };
    writeAtomically(receiptFile, JSON.stringify(receipt));
    sweep(folder);
  }
  compiledFrom.set(receipt.file, entry);
  return receipt;
}
