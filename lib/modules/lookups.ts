/**
 * Neither esbuild nor Node tells where it looked in vain, yet a file that appears there takes the place of another. So
 * these functions record every path that could decide an import. One too many costs only a `stat`.
 */
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { STATE_FOLDER } from '../disk/state-folder.js';
import { decodeText } from '../tree/text.js';
import type { Snapshot } from './snapshot.js';
import { candidatesFor, isInstalled, isPath } from './specifiers.js';

interface Settings {
  name?: unknown;
  main?: unknown;
  module?: unknown;
  exports?: unknown;
  imports?: unknown;
  extends?: unknown;
  compilerOptions?: { baseUrl?: unknown; paths?: unknown };
}

interface Config {
  folder: string;
  settings: Settings;
}

/** `folder` and those above it. */
export function upFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...upFrom(dirname(folder))];
}

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

/** What `exports`, `imports` or `paths` make of a name, under any condition. */
function targetsOf(map: unknown, name: string): string[] {
  return Object.entries(map ?? {}).flatMap(([key, targets]) => {
    const [start = '', end] = key.split('*');
    if (end === undefined) return key === name ? stringsIn(targets) : [];
    if (!name.startsWith(start) || !name.endsWith(end)) return [];
    return stringsIn(targets).map((target) =>
      target.split('*').join(name.slice(start.length, name.length - end.length)),
    );
  });
}

function parse(text: string): Settings {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return (createRequire(import.meta.url)('jsonc-parser') as typeof import('jsonc-parser')).parse(text) ?? {};
  }
}

export class Lookups {
  /** Each package.json that was consulted in the last call of `filesFor`. */
  manifestsUsed: string[] = [];
  readonly #configs = new Map<string, Config | undefined>();

  constructor(private readonly snapshot: Snapshot) {}

  /** The nearest package.json, and the nearest tsconfig.json with those that it extends. */
  configsOf(folder: string): { manifest: Config | undefined; tsconfigs: Config[] } {
    const nearest = (...names: string[]): Config | undefined => {
      for (const above of upFrom(folder))
        for (const name of names) if (this.#config(join(above, name))) return this.#config(join(above, name));
      return undefined;
    };
    const own = isInstalled(folder) ? undefined : nearest('tsconfig.json', 'jsconfig.json');
    const tsconfigs = new Set(own ? [own] : []);
    for (const { folder, settings } of tsconfigs)
      for (const name of stringsIn(settings.extends)) {
        const paths = isPath(name) ? [resolve(folder, name)] : this.#inPackage(name, folder, true);
        for (const path of paths.flatMap((path) => [path, `${path}.json`, join(path, 'tsconfig.json')])) {
          const real = this.snapshot.findFile(path);
          const config = real?.endsWith('.json') && this.#config(real);
          if (config) tsconfigs.add(config);
        }
      }
    return { manifest: nearest('package.json'), tsconfigs: [...tsconfigs] };
  }

  /** The files that an import in `folder` may mean, as paths that may lead through links. None of an installed package. */
  filesFor(specifier: string, folder: string): string[] {
    this.manifestsUsed = [];
    const paths = isPath(specifier) ? [resolve(folder, specifier)] : this.#forName(specifier, folder);
    const mains = paths.flatMap((path) =>
      this.snapshot.note('place', path).startsWith('folder')
        ? this.#entries(this.#config(join(path, 'package.json')))
        : [],
    );
    return [...paths, ...mains].flatMap(candidatesFor).filter((path) => this.snapshot.findFile(path));
  }

  /** The files that an import with a computed part may mean. In `pattern`, `*` stands for that part, and `**` for folders. */
  filesLike(pattern: string, folder: string): string[] {
    const walk = (at: string): string[] => {
      const ending = pattern.slice(pattern.lastIndexOf('*') + 1).replace(/.*\//, '');
      if (!this.snapshot.note(`list ${ending}`, at)) return [];
      return readdirSync(at, { withFileTypes: true }).flatMap((entry) => {
        const path = join(at, entry.name);
        if (!entry.isDirectory()) return path.endsWith(ending) && this.snapshot.findFile(path) ? [path] : [];
        return /\*.*\//.test(pattern) && !['node_modules', '.git', STATE_FOLDER].includes(entry.name) ? walk(path) : [];
      });
    };
    return walk(resolve(folder, dirname(`${pattern.split('*', 1)}x`)));
  }

  #config(file: string): Config | undefined {
    if (!this.#configs.has(file)) {
      const text = this.snapshot.note('text', file) && decodeText(this.snapshot.read(file));
      this.#configs.set(file, text ? { folder: dirname(file), settings: parse(text) } : undefined);
    }
    return this.#configs.get(file);
  }

  #forName(name: string, folder: string): string[] {
    const { manifest, tsconfigs } = this.configsOf(folder);
    const own = tsconfigs[0]?.folder ?? folder;
    const from = (base: string, path: string): string => resolve(base, path.replace(/^\$\{configDir\}/, own));
    const bases = tsconfigs.flatMap(({ folder, settings }) =>
      stringsIn(settings.compilerOptions?.baseUrl).map((base) => from(folder, base)),
    );
    const aliases = tsconfigs.flatMap(({ folder, settings }) =>
      targetsOf(settings.compilerOptions?.paths, name).flatMap((path) =>
        [folder, ...bases].map((at) => from(at, path)),
      ),
    );
    const found = [...aliases, ...bases.map((base) => resolve(base, name))];
    if (!name.startsWith('#')) return [...found, ...this.#inPackage(name, folder)];
    if (manifest) this.manifestsUsed.push(join(manifest.folder, 'package.json'));
    const imported = targetsOf(manifest?.settings.imports, name).flatMap((target) =>
      isPath(target) ? [resolve(manifest?.folder ?? folder, target)] : this.#inPackage(target, folder),
    );
    return [...found, ...imported];
  }

  #inPackage(specifier: string, folder: string, evenInstalled = false): string[] {
    const [, name = specifier, rest = ''] = /^((?:@[^/]*\/)?[^/]+)(.*)/.exec(specifier) ?? [];
    const own = upFrom(folder).reduce<Config | undefined>(
      (found, above) => found ?? this.#config(join(above, 'package.json')),
      undefined,
    );
    if (own?.settings.name === name && own.settings.exports) return this.#entries(own, rest);
    for (const above of upFrom(folder)) {
      const path = join(above, 'node_modules', name);
      const place = this.snapshot.note('place', path);
      if (!place) continue;
      const manifest = this.#config(join(path, 'package.json'));
      this.manifestsUsed.push(join(path, 'package.json'));
      return isInstalled(place) && !evenInstalled ? [] : [path + rest, ...this.#entries(manifest, rest)];
    }
    return [];
  }

  /** The paths that a package.json gives for the package, or for `rest` inside it. */
  #entries(manifest: Config | undefined, rest = ''): string[] {
    if (!manifest) return [];
    this.manifestsUsed.push(join(manifest.folder, 'package.json'));
    const { main, module, exports } = manifest.settings;
    const hasSubpaths = Object.keys(exports ?? {}).some((key) => key.startsWith('.'));
    const targets = targetsOf(hasSubpaths ? exports : { '.': exports }, `.${rest}`);
    return [...targets, ...(rest ? [] : stringsIn([main, module]))].map((path) => resolve(manifest.folder, path));
  }
}

/** The package.json of the installed package that holds `file`. */
export function manifestOf(file: string): string {
  return join(/^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? dirname(file), 'package.json');
}
