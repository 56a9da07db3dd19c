import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BuildError } from '../errors/build-error.js';
import { showValue } from '../errors/show-value.js';
import { type GraphNode, toNode } from '../graph/node.js';
import { isInput } from '../graph/options.js';
import { hasLoadedMetalsmith, isMetalsmith } from '../metalsmith/instance.js';
import { type LoadInputs, loadModule, recordLoad } from '../modules/load.js';
import { OWN_ENTRIES } from '../modules/specifiers.js';
import { relativeTo } from '../tree/path.js';
import { withHint } from './hints.js';
import type { Project } from './project.js';
import type { ThemeChoice } from './themes.js';

export interface Brocfile {
  root: GraphNode;
  /** The absolute paths of the Brocfile and of the local modules that it imports. */
  modules: string[];
  inputs: LoadInputs;
  /** The absolute path of the output folder, unless the command line names another. */
  output: string;
}

/** Loads the Brocfile as it is now, also if an earlier form of it was loaded before. */
export async function loadBrocfile(project: Project): Promise<Brocfile> {
  const { cwd, cacheDir, env } = project;
  // A Brocfile that exports a node and not a function, as one with a theme does, can learn the environment only from here.
  process.env.BROCSMITH_ENV = env;
  const { value, inputs } = await recordLoad({ cwd, afresh: cacheDir === undefined }, () => run(project));
  return { ...value, inputs };
}

/** The graph that a Brocfile with this theme would export. */
async function loadTheme({ name, options }: ThemeChoice, cwd: string): Promise<Omit<Brocfile, 'inputs'>> {
  const themes = await import(pathToFileURL(OWN_ENTRIES.get('brocsmith/themes') as string).href);
  return { root: themes[name](options), modules: [], output: resolve(cwd, 'dist') };
}

async function run({ brocfile, theme, cwd }: Project): Promise<Omit<Brocfile, 'inputs'>> {
  if (brocfile === undefined) return loadTheme(theme as ThemeChoice, cwd);
  if (brocfile.endsWith('.json')) {
    const { value, modules } = await (await import('../metalsmith/config.js')).loadConfig(brocfile, cwd);
    return { ...value, modules };
  }
  const { value, modules } = await loadModule(brocfile, cwd, async (exported) => {
    // Reading `env` from the environment makes it count for the keys of the user's nodes.
    const input = typeof exported === 'function' ? await exported({ env: process.env.BROCSMITH_ENV }) : exported;
    if (isInput(input))
      return {
        root: toNode(input, 'Brocfile'),
        output: isMetalsmith(input) ? input.destination() : resolve(cwd, 'dist'),
      };
    const given = input === undefined ? 'nothing' : showValue(input);
    throw new BuildError(
      `The default export must be a node, a folder's path, an object of files, a list of these, or a function that returns one. It gives ${given}.\n` +
        (/^metalsmith\./i.test(basename(brocfile)) || hasLoadedMetalsmith()
          ? 'Export the Metalsmith instance, and do not call build() on it.'
          : "For example: export default source('src').pipe(markdown);"),
      { path: relativeTo(cwd, brocfile) },
    );
  }).catch((error) => {
    throw withHint(error);
  });
  return { ...value, modules };
}
