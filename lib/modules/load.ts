/**
 * Loads a project's code, such as its Brocfile, and records what that code was made from.
 *
 * A cached result is valid only while the code behind it is unchanged, and a watcher must load the code again after an
 * edit. Node helps with neither: it keeps no list of the files behind a module, and never unloads one. So this folder
 * compiles modules itself (`compile.ts`), follows those that it leaves to Node (`follow.ts`), and intercepts what code
 * reads as it loads (`reads.ts`, `variables.ts`). All of that goes into snapshots (`snapshot.ts`). `reach.ts` answers the
 * same question for a single callback, so that an edit to the Brocfile reruns only the nodes that it bears on.
 */
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeStateFolder } from '../disk/state-folder.js';
import { BuildError, reasonOf } from '../errors/build-error.js';
import { hashAll } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { userFrame } from './call-site.js';
import { trackRequires } from './commonjs.js';
import { type Compiled, compileModule } from './compile.js';
import { currentLoad, type Load, within } from './current-load.js';
import { withPathsToWatch } from './failed-load.js';
import { compileFolder } from './folder.js';
import { follow, writtenSince } from './follow.js';
import { forgetImports } from './fresh-imports.js';
import { installedIn, refuseChangedPackages } from './packages.js';
import { noteReads, unrecorded } from './reads.js';
import { Snapshot } from './snapshot.js';
import { brocfileVariables, withNotedVariables } from './variables.js';

export interface Loaded<Value> {
  value: Value;
  /** The absolute paths of the module and of the local modules that it imports. */
  modules: string[];
}

/** What a load depends on: modules, data, configuration, and paths where nothing was. */
export interface LoadInputs {
  /** Absolute paths. */
  places: string[];
  /** Those that are files whose contents were used, modules included. */
  files: string[];
  /** Those at which a new load would find something else. */
  changed(): string[];
}

const { cache } = createRequire(import.meta.url);
const scratches = new Map<string, { folder: string; scratch: string }>();
let loads = 0;
/** The modules of the last load that Node may have imported by itself. */
let imported: string[] = [];

/** The folder that a project's modules are compiled into. In a read-only project it is a temporary one. */
export function modulesFolder(cwd: string): string {
  const make = (): string => join(makeStateFolder(cwd), 'modules');
  const { folder, scratch } = scratches.get(cwd) ?? unrecorded(() => compileFolder(cwd, make));
  if (scratch) scratches.set(cwd, { folder, scratch });
  return folder;
}

function explain(error: unknown, path: string, cwd: string): BuildError {
  if (error instanceof BuildError && (error.node !== undefined || error.path !== undefined)) return error;
  const frame = userFrame((error as Error | undefined)?.stack);
  const reason = reasonOf(error)
    .replace(/module 'file:\S*\/build\/(lib|nodes)\/index\.js'/, (_, part) =>
      part === 'lib' ? "module 'brocsmith'" : "module 'brocsmith/nodes'",
    )
    .replace(/\nRequire stack:.*/s, '');
  return new BuildError(reason, { path: frame ? relativeTo(cwd, frame.file) : path, line: frame?.line, cause: error });
}

/** Runs `action`, which loads a project's code with `loadModule`, and records all that it reads from the disk. */
export async function recordLoad<Value>(
  { cwd, afresh, variables = brocfileVariables }: { cwd: string; afresh: boolean; variables?: Set<string> },
  action: () => Promise<Value>,
): Promise<{ value: Value; inputs: LoadInputs; version: string }> {
  const [compiled, read] = [new Snapshot(), new Snapshot()];
  const load: Load = { afresh, started: Date.now(), compiled, read, written: new Set(), variables, parts: [] };
  const placesOf = (): string[] =>
    [...new Set([...compiled.facts, ...read.facts].map(([, path]) => path))].filter((path) => !load.written.has(path));
  noteReads();
  try {
    const value = await within(load, () => withNotedVariables(action));
    // A file is hashed just before the code reads it, and a save may fall between the two.
    const savedMeanwhile = writtenSince(read, load.started).filter(
      (path) => read.has('text', path) && !load.written.has(path),
    );
    load.version = hashAll([...load.parts, (savedMeanwhile.length === 0 && read.version(cwd)) || randomUUID()]);
    for (const path of load.written) read.forget(path);
    const files = [...compiled.facts, ...read.facts].flatMap(([question, path, answer]) =>
      question === 'text' && answer ? [path] : [],
    );
    return {
      value,
      version: load.version,
      inputs: { places: placesOf(), files, changed: () => [...compiled.changed(), ...read.changed()] },
    };
  } catch (error) {
    load.version = randomUUID();
    throw withPathsToWatch(error as object, placesOf());
  }
}

/** Adds to `load` the modules that Node loaded, or may yet load, for those that were compiled. */
function followRest(load: Load, compiled: Compiled, required: ReadonlySet<string>, cwd: string): string[] {
  const entries = [...compiled.leftToNode, ...required];
  const rest = new Snapshot(
    load.read.facts.filter(([question, path]) => question === 'text' && entries.includes(path)),
  );
  const { modules, importsLater, manifests } = follow(entries, rest, { computed: entries.some(mayImport) });
  load.compiled.add(rest.facts);
  imported = importsLater ? modules : [];
  const isKnown = (path: string): boolean => load.read.has('text', path) || !rest.has('text', path);
  const isSure = writtenSince(rest, load.started).every(isKnown);
  load.parts.push((isSure && rest.version(cwd)) || randomUUID());
  const isLoadedByNode = (module: string): boolean => required.has(module) || !compiled.modules.includes(module);
  refuseChangedPackages(manifests.filter(([module]) => isLoadedByNode(module)).map(([, manifest]) => manifest));
  return modules;

  // A `require` is seen as it happens.
  function mayImport(file: string): boolean {
    return rest.note('text', file) !== '' && /\bimport\s*\(/.test(rest.read(file).toString());
  }
}

/**
 * Runs a project's module and those that it imports afresh, and hands its default export to `use`. An error has the
 * user's file and line, and `modulesOf` tells what to watch.
 */
export async function loadModule<Value>(
  entry: string,
  cwd: string,
  use: (exported: unknown) => Value | Promise<Value>,
): Promise<Loaded<Value>> {
  const load = currentLoad();
  if (!load) return (await recordLoad({ cwd, afresh: false }, () => loadModule(entry, cwd, use))).value;
  const options = { cwd, folder: modulesFolder(cwd), leaveCommonJs: true, afresh: load.afresh };
  const compiled = await within(undefined, () => compileModule(entry, options));
  load.compiled.add(compiled.facts);
  load.parts.push(compiled.version);
  const required = trackRequires();
  for (const file of imported) delete cache[file];
  if (imported.length > 0) forgetImports();
  const finish = (): string[] =>
    unrecorded(() => {
      load.compiled.add(required.places.facts);
      const rest = followRest(load, compiled, required.files, cwd);
      return [...new Set([entry, ...compiled.modules, ...rest])];
    });
  let value: Value;
  try {
    if (!compiled.entry) throw new Error('It does not exist.');
    unrecorded(() => refuseChangedPackages(installedIn(load.compiled)));
    // The same bundle runs again if only data or CommonJS was edited, or an edit was undone.
    const { default: exported } = await import(`${pathToFileURL(compiled.file).href}?load=${loads++}`);
    // CommonJS that was compiled from a module keeps its default export one level down.
    const isWrapped = typeof exported === 'object' && exported !== null && 'default' in exported;
    value = await use(isWrapped ? exported.default : exported);
  } catch (error) {
    const modules = finish();
    throw withPathsToWatch(explain(error, relativeTo(cwd, entry), cwd), modules);
  }
  return { value, modules: finish() };
}
