/**
 * A metalsmith.json in the place of a Brocfile. Besides `SETTINGS` it may have `env`, with `"$NAME"` for a variable, and
 * `plugins` as an object or a list.
 */
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { writeAtomically } from '../disk/atomic.js';
import { BuildError, reasonOf } from '../errors/build-error.js';
import { showValue } from '../errors/show-value.js';
import type { Data } from '../graph/context.js';
import type { GraphNode } from '../graph/node.js';
import { modulesOf, withPathsToWatch } from '../modules/failed-load.js';
import { type Loaded, loadModule, modulesFolder } from '../modules/load.js';
import { isPlainObject } from '../tree/fields.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { readText } from '../tree/text.js';
import { type MetalsmithPlugin, newSmith, type Smith } from './instance.js';
import { wholeBuild } from './node.js';
import type { NamedPlugin } from './plugins.js';
import { copier } from './values.js';

/** Each is a method of the instance that takes the value. */
const SETTINGS = ['source', 'statik', 'destination', 'concurrency', 'metadata', 'clean', 'frontmatter', 'ignore'];

type Factory = (options: unknown) => MetalsmithPlugin;

class Config {
  readonly #text: string;
  readonly #fields: Data;
  readonly directory: string;
  readonly plugins: [name: string, options: unknown][];

  constructor(
    file: string,
    readonly path: string,
  ) {
    this.directory = dirname(file);
    this.#text = readText(readFileSync(file), path);
    // Metalsmith reads the file as YAML, so comments and trailing commas occur.
    const { matter } = newSmith(this.directory);
    try {
      this.#fields = matter.parse(matter.wrap(this.#text));
    } catch (cause) {
      const { reason, mark } = cause as { reason?: string; mark?: { line: number } };
      throw new BuildError(`It cannot be read: ${reason ?? reasonOf(cause)}.`, { path, line: mark?.line, cause });
    }
    const groups: unknown[] = [this.#fields.plugins ?? []].flat();
    const wrong = groups.find((group) => !isPlainObject(group));
    if (wrong !== undefined)
      throw this.error('plugins', `A plugin is written as { "name": options }, not ${showValue(wrong)}.`);
    this.plugins = groups.flatMap((group) => Object.entries(group as Data));
  }

  /** An error on the line that holds `key`. */
  error(key: string, reason: string, cause?: unknown): BuildError {
    const line = this.#text.split('\n').findIndex((text) => text.includes(JSON.stringify(key))) + 1;
    return new BuildError(reason, { path: this.path, line: line || undefined, cause });
  }

  instance(): Smith {
    const smith = newSmith(this.directory);
    const set = (key: string, value: unknown): void => {
      try {
        if (value !== undefined && value !== null) (smith as Data)[key]?.(value);
      } catch (cause) {
        throw this.error(key, `"${key}" cannot be ${showValue(value)}. ${(cause as Error).message}`, cause);
      }
    };
    for (const key of SETTINGS) set(key, this.#fields[key]);
    const expand = (value: unknown): unknown =>
      typeof value === 'string' && value.startsWith('$') ? process.env[value.slice(1)] : value;
    const env = Object.entries(this.#fields.env ?? {}).map(([name, value]) => [name, expand(value)]);
    set('env', { ...Object.fromEntries(env), CLI: true });
    return smith;
  }
}

function factoryOf(module: Data): Factory | undefined {
  const others = Object.values(module).filter((value) => typeof value === 'function');
  const candidates = [module.default, module.default?.default, others.length === 1 && others[0]];
  return candidates.find((value) => typeof value === 'function');
}

/** Loads the plugins through a module that imports them, one to a line, so that local ones are followed as a Brocfile's are. */
async function loadFactories(config: Config, cwd: string): Promise<Loaded<Factory[]>> {
  const imports = config.plugins.map(([name], at) => {
    const local = resolve(config.directory, name);
    const isLocal = name.startsWith('.') || isAbsolute(name) || (/\.[cm]?[jt]s$/.test(name) && existsSync(local));
    return `import * as plugin${at} from ${JSON.stringify(isLocal ? local : name)};\n`;
  });
  const code = `${imports.join('')}export default [${imports.map((_, at) => `plugin${at}`)}];\n`;
  const entry = join(modulesFolder(cwd), `plugins-${hash(code)}.mjs`);
  mkdirSync(dirname(entry), { recursive: true });
  if (!existsSync(entry)) writeAtomically(entry, code);
  const use = (modules: unknown): Factory[] =>
    config.plugins.map(([name], at) => {
      const factory = factoryOf((modules as Data[])[at] as Data);
      if (factory) return factory;
      throw config.error(name, `"${name}" is not a Metalsmith plugin: it exports no function.`);
    });
  const { value, modules } = await loadModule(entry, cwd, use).catch((error) => {
    if (!(error instanceof BuildError) || error.path !== relativeTo(cwd, entry)) throw error;
    const [name] = config.plugins[(error.line ?? 0) - 1] ?? [];
    const hint = name?.startsWith('.') ? '' : ` Run: npm install ${name}`;
    const reason = name ? `The plugin "${name}" was not found.${hint}` : `A plugin cannot be loaded: ${error.reason}`;
    throw withPathsToWatch(config.error(name ?? 'plugins', reason, error.cause), modulesOf(error));
  });
  return { value, modules: modules.filter((module) => module !== entry) };
}

/** The graph and the destination that a metalsmith.json describes. */
export async function loadConfig(file: string, cwd: string): Promise<Loaded<{ root: GraphNode; output: string }>> {
  try {
    const config = new Config(file, relativeTo(cwd, file));
    const smith = config.instance();
    const { value: factories, modules } = await loadFactories(config, cwd);
    // Plugins keep state and change their options, so each run gets new ones, as a run of Metalsmith does.
    const plugins = (): NamedPlugin[] =>
      config.plugins.map(([name, options], at) => {
        try {
          const plugin = (factories[at] as Factory)(copier()(options));
          if (typeof plugin !== 'function') throw new Error(`It gives ${showValue(plugin)}, not a function.`);
          return { label: `"${name}"`, plugin };
        } catch (cause) {
          throw config.error(name, `The plugin "${name}" cannot be set up: ${reasonOf(cause)}`, cause);
        }
      });
    // No node comes after this one, so no metadata needs to come out.
    const root = wholeBuild(smith, { keep: [] }, () => ({ smith: config.instance(), plugins }));
    return { value: { root, output: smith.destination() }, modules: [file, ...modules] };
  } catch (cause) {
    throw withPathsToWatch(
      cause instanceof BuildError ? cause : new BuildError(reasonOf(cause), { path: relativeTo(cwd, file), cause }),
      [file],
    );
  }
}
