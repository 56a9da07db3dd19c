/** Turns a user's module, TypeScript or not, into one file that Node 20 can load, and load anew after an edit. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Loader, Plugin } from 'esbuild';
import { readJson, writeAtomically } from '../disk/atomic.js';
import { BuildError } from '../errors/build-error.js';
import { hash, hashAll } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { decodeText } from '../tree/text.js';
import { compiledFrom } from './call-site.js';
import { installVersion } from './code-version.js';
import { CODE_FOLDER } from './own-package.js';

export interface Compiled {
  /** The file to import. Its name changes with its code. */
  file: string;
  /** The local modules that went into it. */
  modules: string[];
}

interface Receipt extends Compiled {
  packages: string[];
  stamp: string;
}

const DAY = 86_400_000;
const OWN_ENTRIES = new Map([
  ['brocsmith', join(CODE_FOLDER, 'lib', 'index.js')],
  ['brocsmith/nodes', join(CODE_FOLDER, 'nodes', 'index.js')],
]);

/** Packages stay outside the bundle. `brocsmith` is the running copy, so it need not be installed in the project. */
function leavePackagesOut(packages: Set<string>): Plugin {
  return {
    name: 'packages',
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || kind === 'entry-point' || isBuiltin(path)) return undefined;
        const file =
          OWN_ENTRIES.get(path) ?? (await build.resolve(path, { kind, resolveDir, importer, pluginData: 1 })).path;
        if (!OWN_ENTRIES.has(path) && !/[\\/]node_modules[\\/].*\.(node|[cm]?js)$/.test(file)) return undefined;
        packages.add(file);
        return { path: kind.startsWith('require') ? file : pathToFileURL(file).href, external: true };
      });
    },
  };
}

/** Each module keeps its own idea of where it lies. The names go on its first line, so that lines keep their numbers. */
const keepLocations: Plugin = {
  name: 'locations',
  setup(build) {
    build.onLoad({ filter: /\.[cm]?[jt]s$/ }, ({ path }) => {
      const code = decodeText(readFileSync(path)).replace(/^#!/, '//');
      const meta = JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });
      const location = /import\.meta|__dirname|__filename/.test(code) ? `const __location = ${meta};` : '';
      return { contents: location + code, loader: extname(path).slice(-2) as Loader };
    });
  },
};

async function bundle(entry: string, folder: string, cwd: string): Promise<Omit<Receipt, 'stamp'>> {
  const { build } = await import('esbuild');
  const packages = new Set<string>();
  const url = JSON.stringify(pathToFileURL(entry).href);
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
      js: `import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(${url});`,
    },
    define: { 'import.meta': '__location', __dirname: '__location.dirname', __filename: '__location.filename' },
    plugins: [leavePackagesOut(packages), keepLocations],
  }).catch((failure: BuildFailure) => {
    const [first] = failure.errors ?? [];
    if (!first) throw failure;
    const { file, line, column = 0 } = first.location ?? {};
    throw new BuildError(first.text, {
      path: file ?? relativeTo(cwd, entry),
      line,
      column: column + 1,
      cause: failure,
    });
  });
  const [map = '', code = ''] = ['.map', '.mjs'].map((end) => outputFiles.find(({ path }) => path.endsWith(end))?.text);
  const file = join(folder, `${hash(code + map)}.mjs`);
  mkdirSync(folder, { recursive: true });
  writeAtomically(`${file}.map`, map);
  writeAtomically(file, code);
  return { file, modules: Object.keys(metafile.inputs).map((input) => resolve(cwd, input)), packages: [...packages] };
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
export async function compileModule(entry: string, folder: string, cwd: string): Promise<Compiled> {
  const receiptFile = join(folder, `${hash(entry)}.json`);
  let receipt = readJson(receiptFile) as Receipt | undefined;
  if (!receipt?.stamp || receipt.stamp !== stampOf(receipt, cwd)) {
    const started = Date.now();
    const made = await bundle(entry, folder, cwd);
    // A module that was saved while it was being compiled may be newer than the bundle.
    const settled = made.modules.every((path) => (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0) < started);
    receipt = { ...made, stamp: (settled && stampOf(made, cwd)) || '' };
    writeAtomically(receiptFile, JSON.stringify(receipt));
    sweep(folder);
  }
  compiledFrom.set(receipt.file, entry);
  return receipt;
}
