import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeStateFolder } from '../disk/atomic.js';
import { BuildError, reasonOf } from '../errors/build-error.js';
import { showValue } from '../errors/options.js';
import { type GraphNode, isInput, toNode } from '../graph/node.js';
import { userFrame } from '../modules/call-site.js';
import { compileModule } from '../modules/compile.js';
import { relativeTo } from '../tree/path.js';
import type { Project } from './project.js';

export interface Brocfile {
  root: GraphNode;
  /** The absolute paths of the Brocfile and of the local modules that it imports. */
  modules: string[];
}

async function exportOf(file: string, env: string): Promise<unknown> {
  let value = (await import(pathToFileURL(file).href)).default;
  // CommonJS that was compiled from a module keeps its default export one level down.
  if (value?.__esModule) value = value.default;
  return typeof value === 'function' ? value({ env }) : value;
}

/** Loads the Brocfile as it is now, also if an earlier form of it was loaded before. */
export async function loadBrocfile({ brocfile, cwd, env }: Project): Promise<Brocfile> {
  const path = relativeTo(cwd, brocfile);
  const { file, modules } = await compileModule(brocfile, join(makeStateFolder(cwd), 'modules'), cwd);
  const value = await exportOf(file, env).catch((error) => {
    if (error instanceof BuildError && error.node !== undefined) throw error;
    const frame = userFrame(error?.stack);
    const reason = reasonOf(error).replace(/module 'file:\S*\/build\/(lib|nodes)\/index\.js'/, (_, part) =>
      part === 'lib' ? "module 'brocsmith'" : "module 'brocsmith/nodes'",
    );
    throw new BuildError(reason, { path: frame ? relativeTo(cwd, frame.file) : path, line: frame?.line, cause: error });
  });
  if (isInput(value)) return { root: toNode(value, 'Brocfile'), modules };
  const given = value === undefined ? 'nothing' : showValue(value);
  throw new BuildError(
    `The default export must be a node, a folder's path, a list of these, or a function that returns one. It gives ${given}.\n` +
      "For example: export default source('src').pipe(markdown);",
    { path },
  );
}
