/** Code that a node names by a path or as a package, made ready for any thread. */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { removeScratch } from '../disk/scratch.js';
import { hashAll } from '../tree/hash.js';
import { isWithin, relativeTo } from '../tree/path.js';
import { moduleVersion } from './code-version.js';
import { compileModule } from './compile.js';
import { withPathsToWatch } from './failed-load.js';
import { compileFolder } from './folder.js';
import { follow, writtenSince } from './follow.js';
import { recordLoad } from './load.js';
import { CODE_FOLDER } from './own-package.js';
import { installedIn, refuseChangedPackages } from './packages.js';
import { Snapshot } from './snapshot.js';
import { isInstalled, isPath, OWN_ENTRIES, SCRIPT } from './specifiers.js';
import { versionOfVariables } from './variables.js';

export interface Code {
  /** To import, on any thread. */
  url: string;
  /** Differs when the code does, and not when the project moves. */
  version: string;
  /** The absolute paths, present or missing, whose change must count. */
  modules: readonly string[];
  /** The variables of the environment that it read as it loaded. */
  variables?: readonly string[];
}

/** By the URL of a compiled module, its latest load and a test for whether that is still valid. */
const loads = new Map<string, Promise<Code & { holds(): boolean }>>();
let count = 0;

/** Loads a compiled module to learn what it reads as it loads, and again under a new URL once any of that has changed. */
async function loadNoting(compiled: string, cwd: string): Promise<Code> {
  const before = loads.get(compiled);
  if (before && (await before).holds()) return before;
  if (loads.get(compiled) === before) loads.set(compiled, load());
  return loads.get(compiled) as Promise<Code>;

  async function load(): Promise<Code & { holds(): boolean }> {
    const [url, variables] = [`${compiled}?load=${count++}`, new Set<string>()];
    // An error is not lost: Node gives it again to the next import of this URL.
    const { inputs, version } = await recordLoad({ cwd, afresh: false, variables }, () => import(url).catch(() => {}));
    const values = versionOfVariables(variables);
    const holds = (): boolean => inputs.changed().length === 0 && versionOfVariables(variables) === values;
    return { url, version: version + values, modules: inputs.places, variables: [...variables], holds };
  }
}

/** Resolves and compiles the modules that one builder's nodes name. */
export class NamedCode {
  #place: { folder: string; scratch?: string } | undefined;

  constructor(
    private readonly cwd: string,
    private readonly cacheDir: string | undefined,
  ) {}

  /** If it fails, `modulesOf` the error gives the paths that could mend it. */
  async resolve(specifier: string): Promise<Code> {
    const { cwd, cacheDir } = this;
    if (isBuiltin(specifier)) return { url: specifier, version: specifier, modules: [] };
    const name = OWN_ENTRIES.get(specifier) ?? (specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier);
    const path = resolve(cwd, name);
    const isFile = isPath(name) || ((SCRIPT.test(name) || name.endsWith('.json')) && existsSync(path));
    if (isFile && isWithin(CODE_FOLDER, path) && existsSync(path))
      return { url: pathToFileURL(path).href, version: relativeTo(CODE_FOLDER, path), modules: [] };
    // A package's own task, for which esbuild need not be started.
    if (isFile && isInstalled(path) && /\.[cm]?js$/.test(path) && existsSync(path))
      return { url: pathToFileURL(path).href, version: moduleVersion(path), modules: [] };
    this.#place ??= compileFolder(cwd, () => cacheDir && resolve(cwd, cacheDir, 'modules'));
    const compiled = await compileModule(isFile ? path : name, { cwd, folder: this.#place.folder });
    const snapshot = new Snapshot(compiled.facts);
    if (!isFile && SCRIPT.test(name)) snapshot.note('place', path);
    if (!compiled.entry) throw withPathsToWatch(notFound(name, isFile, cwd), snapshot.dependencies);
    refuseChangedPackages(installedIn(snapshot));
    const rest = new Snapshot();
    follow(compiled.leftToNode, rest, { computed: false });
    // What is not in the bundle may have been loaded before it changed.
    for (const file of writtenSince(rest, performance.timeOrigin))
      if (rest.has('text', file) && !snapshot.has('text', file) && !snapshot.has('place', file)) rest.markUnknown(file);
    snapshot.add(rest.facts);
    const version = hashAll([compiled.isPackage ? name : '', compiled.version, rest.version(cwd) ?? randomUUID()]);
    const url = pathToFileURL(compiled.file).href;
    if (compiled.isPackage) return { url, version, modules: snapshot.dependencies };
    const loaded = await loadNoting(url, cwd);
    return { ...loaded, version: version + loaded.version, modules: [...snapshot.dependencies, ...loaded.modules] };
  }

  close(): void {
    if (this.#place?.scratch) removeScratch(this.#place.scratch);
    this.#place = undefined;
  }
}

function notFound(name: string, isFile: boolean, cwd: string): Error {
  if (isFile) return new Error(`The module ${relativeTo(cwd, resolve(cwd, name))} does not exist.`);
  const [install] = /^(@[^/]+\/)?[^/]+/.exec(name) ?? [];
  return new Error(
    `"${name}" was not found. If it is a package, run: npm install ${install}\nA path starts with ./ or ../`,
  );
}
