import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeStateFolder } from '../disk/state-folder.js';
import { BuildError, reasonOf } from '../errors/build-error.js';
import { relativeTo } from '../tree/path.js';
import { userFrame } from './call-site.js';
import { trackRequires } from './commonjs.js';
import { compileModule } from './compile.js';
import { blame } from './failed-load.js';

export interface Loaded<Value> {
  value: Value;
  /** The absolute paths of the module and of the local modules that it imports. */
  modules: string[];
}

let loads = 0;

/** The folder that a project's modules are compiled into. */
export function modulesFolder(cwd: string): string {
  return join(makeStateFolder(cwd), 'modules');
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

/**
 * Runs a project's module and those that it imports afresh, and hands its default export to `use`. An error has the
 * user's file and line, and `modulesOf` tells what to watch.
 */
export async function loadModule<Value>(
  entry: string,
  cwd: string,
  use: (exported: unknown) => Value | Promise<Value>,
): Promise<Loaded<Value>> {
  const compiled = await compileModule(entry, modulesFolder(cwd), cwd, { leaveCommonJs: true });
  const required = trackRequires();
  const modules = (): string[] => [...new Set([entry, ...compiled.modules, ...required])];
  try {
    // The same bundle runs again if only CommonJS was edited, or an edit was undone.
    const { default: exported } = await import(`${pathToFileURL(compiled.file).href}?load=${loads++}`);
    // CommonJS that was compiled from a module keeps its default export one level down.
    const isWrapped = typeof exported === 'object' && exported !== null && 'default' in exported;
    return { value: await use(isWrapped ? exported.default : exported), modules: modules() };
  } catch (error) {
    throw blame(explain(error, relativeTo(cwd, entry), cwd), modules());
  }
}
