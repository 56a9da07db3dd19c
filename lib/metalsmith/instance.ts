/** What we use of Metalsmith. It is an optional peer, so its own types cannot be named. */
import type { Stats } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { codeOf } from '../errors/system.js';
import type { Data } from '../graph/context.js';

/** A plugin: synchronous, with a promise, or with a callback. */
// biome-ignore lint/suspicious/noExplicitAny: must fit Metalsmith's own types without depending on them
export type MetalsmithPlugin = (files: any, metalsmith: any, done: any) => any;

/** What `Metalsmith(directory)` returns. */
export interface MetalsmithInstance {
  /** The plugins that `use` has added, in order. */
  readonly plugins: readonly unknown[];
  /** Adds a plugin. */
  use(plugin: never): unknown;
  /** The absolute path of its source folder. */
  source(): string;
  /** The absolute path of its destination folder. */
  destination(): string;
}

export interface MetalsmithFile extends Data {
  contents: Buffer;
  mode?: string;
  stats?: Stats;
}

/** By relative path, with the system's separator. */
export type MetalsmithFiles = Record<string, MetalsmithFile>;

export interface Smith extends MetalsmithInstance {
  readonly matter: { parse(text: Buffer | string): MetalsmithFile; wrap(text: string): string };
  readonly debug: { enable(namespaces: string): void };
  _metadata: Data;
  directory(): string;
  source(path?: string): string;
  destination(path?: string): string;
  path(...parts: string[]): string;
  metadata(values?: Data): Data;
  env(name: string | Data, value?: unknown): unknown;
  frontmatter(options?: boolean | object): boolean | object;
  /** From 2.7 on: patterns before `read`, and the files that they matched after it. */
  statik?(patterns?: unknown): string[] | MetalsmithFiles;
  read(): Promise<MetalsmithFiles>;
  run(files: MetalsmithFiles, plugins: MetalsmithPlugin[]): Promise<unknown>;
}

export function isMetalsmith(value: unknown): value is Smith {
  const { plugins, use, run, destination } = (value ?? {}) as Partial<Smith>;
  return Array.isArray(plugins) && [use, run, destination].every((method) => typeof method === 'function');
}

/** Whether any code in this process has loaded Metalsmith, as a build script does. It is CommonJS, so `import` shows too. */
export function hasLoadedMetalsmith(): boolean {
  return Object.keys(createRequire(import.meta.url).cache).some((file) =>
    /node_modules[\\/]metalsmith[\\/]/.test(file),
  );
}

/** Throws for an instance of a version that lacks what the bridge needs. */
export function checkVersion(smith: Smith): Smith {
  if (smith.matter) return smith;
  throw new Error('This takes Metalsmith 2.6 or later. Run: npm install metalsmith@latest');
}

/** A new instance, of the project's own Metalsmith if it has one. */
export function newSmith(directory: string): Smith {
  for (const from of [join(directory, 'index.js'), import.meta.url]) {
    const require = createRequire(from);
    try {
      require.resolve('metalsmith');
    } catch (error) {
      if (codeOf(error) === 'MODULE_NOT_FOUND') continue;
      throw error;
    }
    return checkVersion(require('metalsmith')(directory));
  }
  throw new Error('Metalsmith plugins need the package "metalsmith". Run: npm install metalsmith');
}
