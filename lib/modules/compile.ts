/** Caches each compiled module with a snapshot of its sources, so that esbuild is loaded only when one of them has changed. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readJson, writeAtomically } from '../disk/atomic.js';
import { hash, hashAll } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { type Bundle, type BundleOptions, bundle } from './bundle.js';
import { compiledFrom } from './call-site.js';
import { installVersion } from './code-version.js';
import { withPathsToWatch } from './failed-load.js';
import { writtenSince } from './follow.js';
import { CODE_FOLDER } from './own-package.js';
import { type Fact, Snapshot } from './snapshot.js';

export interface Compiled extends Pick<Bundle, 'entry' | 'isPackage' | 'modules' | 'leftToNode'> {
  /** The file to import. Its name changes with its code. */
  file: string;
  /** A hash of the texts that were compiled. It is the same wherever the project lies. */
  version: string;
  facts: Fact[];
}

export interface CompileOptions extends BundleOptions {
  /** Trusts nothing that was stored. */
  afresh?: boolean;
}

interface CacheEntry {
  compiled: Compiled;
  /** The files that were written. */
  written: Fact[];
  checksum: string;
}

const DAY = 86_400_000;

const checksumOf = ({ compiled, written }: Omit<CacheEntry, 'checksum'>, cwd: string): string =>
  hashAll([installVersion(cwd), CODE_FOLDER, JSON.stringify([compiled, written])]);

function sweep(folder: string): void {
  for (const name of readdirSync(folder)) {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (stats?.isFile() && Date.now() - stats.mtimeMs > DAY) rmSync(join(folder, name), { force: true });
  }
}

async function compile(name: string, options: CompileOptions): Promise<Omit<CacheEntry, 'checksum'>> {
  const { cwd, folder } = options;
  const [snapshot, written, started] = [new Snapshot(), new Snapshot(), Date.now()];
  const { code, map, links, ...made } = await bundle(name, snapshot, options).catch((error) => {
    throw withPathsToWatch(error, snapshot.dependencies);
  });
  // We read the modules for esbuild. Other files it read itself, so if one has changed meanwhile, it may have seen either state.
  for (const path of writtenSince(snapshot, started)) if (!made.modules.includes(path)) snapshot.markUnknown(path);
  const texts = new Snapshot(
    snapshot.facts.filter(([question, path]) => question === 'text' && dirname(path) !== folder),
  );
  const from = made.isPackage || dirname(made.entry) === folder ? '' : relativeTo(cwd, made.entry);
  const version = hashAll([texts.version(cwd) ?? randomUUID(), from, links]);
  const file = made.isPackage ? made.entry : join(folder, `${hash(code + map + version)}.mjs`);
  mkdirSync(folder, { recursive: true });
  for (const [path, text] of made.isPackage
    ? []
    : ([
        [`${file}.map`, map],
        [file, `${code}//# sourceMappingURL=${basename(file)}.map\n`],
      ] as const)) {
    writeAtomically(path, text);
    written.add([['text', path, hash(text)]]);
  }
  return { compiled: { ...made, file, version, facts: snapshot.facts }, written: written.facts };
}

/** Compiles the module at a path, or finds a package by its name, unless the cached result is still valid. */
export async function compileModule(name: string, options: CompileOptions): Promise<Compiled> {
  const { cwd, folder, leaveCommonJs, afresh } = options;
  const entryFile = join(folder, `${hash(JSON.stringify([name, cwd, leaveCommonJs]))}.json`);
  const stored = afresh ? undefined : (readJson(entryFile) as CacheEntry | undefined);
  const holds =
    stored?.checksum &&
    stored.checksum === checksumOf(stored, cwd) &&
    new Snapshot([...stored.compiled.facts, ...stored.written]).changed().length === 0;
  const entry = holds ? stored : await compile(name, options);
  if (!holds) {
    writeAtomically(entryFile, JSON.stringify({ ...entry, checksum: checksumOf(entry, cwd) }));
    sweep(folder);
  }
  const { compiled } = entry;
  if (!compiled.isPackage) compiledFrom.set(compiled.file, compiled.version);
  return compiled;
}
