/** Records the places on disk that esbuild's own resolver looks at, since it reports only the files that it finds. */
import { basename, dirname, join, resolve } from 'node:path';
import type { Data } from 'brocsmith';
import { parse } from 'jsonc-parser';
import { packageFolder, splitPackage } from '../shared/bundling/packages.js';
import { foldersUp, isInPackage, realPath, type Sources } from '../shared/bundling/sources.js';
import { dependOnFolder } from '../shared/bundling/watch-folder.js';
import { isRecord } from '../shared/reading/key-path.js';

/** What a tsconfig.json says of resolving, with those that it extends. Its folders are absolute. */
interface Steering {
  baseUrl?: string;
  paths?: Record<string, string[]>;
  /** The folder of the file that has `paths`. */
  pathsFrom?: string;
}

export class Lookups {
  /** From tsconfig.json: a pattern of specifiers, and the absolute patterns that it stands for. */
  readonly #aliases: [pattern: string, targets: string[]][] = [];
  readonly #configs = new Set<string>();
  readonly #scopes = new Set<string>();
  readonly #manifests = new Set<string>();
  /** The paths, and the folders of the packages, that a `browser` field maps to `false`. */
  readonly #off = new Set<string>();

  /** `nodePaths` are folders of packages to try last. */
  constructor(
    private readonly sources: Sources,
    private readonly nodePaths: readonly string[],
  ) {}

  /** A tsconfig.json and those that it extends, or the text that stands for one. */
  config(file: string, text?: string): void {
    if (this.#configs.has(file)) return;
    this.#configs.add(file);
    const { baseUrl, paths, pathsFrom = '' } = this.#steering(file, [], text);
    const absolute = (target: string): string =>
      resolve(baseUrl ?? pathsFrom, String(target).replace(/^\$\{configDir\}/, dirname(file)));
    if (baseUrl !== undefined) this.#aliases.push(['*', [absolute('*')]]);
    for (const [pattern, targets] of Object.entries(paths ?? {}))
      this.#aliases.push([pattern, [targets].flat().map(absolute)]);
  }

  #steering(file: string, open: readonly string[], text = this.sources.textOnDisk(file)): Steering {
    const { extends: bases = [], compilerOptions }: Data = parse(text ?? '') ?? {};
    const { baseUrl, paths } = compilerOptions ?? {};
    const folder = dirname(file);
    const steering: Steering = {};
    for (const specifier of [bases].flat().map(String)) {
      const found = this.sources.first(this.#basesFor(specifier, folder));
      if (found !== undefined && !open.includes(found)) Object.assign(steering, this.#steering(found, [...open, file]));
    }
    if (typeof baseUrl === 'string')
      steering.baseUrl = resolve(folder, baseUrl.replace(/^\$\{configDir\}/, dirname(open[0] ?? file)));
    return paths ? { ...steering, paths, pathsFrom: folder } : steering;
  }

  #basesFor(specifier: string, folder: string): string[] {
    const [name, rest] = splitPackage(specifier);
    const root = /^[./]/.test(specifier) ? undefined : packageFolder(this.sources, name, folder);
    // Its `exports` may lead to any file in it.
    if (root !== undefined) dependOnFolder(this.sources, root, '{*,*/*}.json');
    const path = root === undefined ? resolve(folder, specifier) : join(root, rest);
    return [path, `${path}.json`, join(path, 'tsconfig.json')];
  }

  /** The tsconfig.json or jsconfig.json that esbuild takes for a file in `folder`. */
  nearestConfig(folder: string): string | undefined {
    const files = foldersUp(folder).flatMap((above) => [join(above, 'tsconfig.json'), join(above, 'jsconfig.json')]);
    return files.find((file) => this.sources.isOnDisk(file));
  }

  /** A path that may stand for a file with any extension, or for a folder. */
  path(path: string): void {
    for (const place of [dirname(path), path, join(path, 'package.json')]) this.sources.dependOn(place);
  }

  /** What rules the files of `folder`. A package.json has `type`, `imports` and `sideEffects`, and any above may have `browser`. */
  scope(folder: string): void {
    if (this.#scopes.has(folder)) return;
    this.#scopes.add(folder);
    for (const above of foldersUp(folder)) {
      if (basename(above) === 'node_modules') break;
      this.#manifest(above);
    }
    const config = isInPackage(folder) ? undefined : this.nearestConfig(folder);
    if (config !== undefined) this.config(config);
  }

  #manifest(folder: string): void {
    if (this.#manifests.has(folder)) return;
    this.#manifests.add(folder);
    const text = this.sources.textOnDisk(join(folder, 'package.json'));
    const browser: unknown = text?.includes('"browser"') && parse(text)?.browser;
    for (const [key, target] of isRecord(browser) ? Object.entries(browser) : []) {
      if (target !== false) continue;
      this.#off.add(resolve(folder, key));
      const root = key.startsWith('.') ? undefined : packageFolder(this.sources, splitPackage(key)[0], folder);
      if (root !== undefined) this.#off.add(realPath(root));
    }
  }

  /** Whether a package.json that was met so far could mean `file` by a key of `browser` that is `false`. */
  mayBeOff(file: string): boolean {
    return this.#off.size > 0 && [file.replace(/\.\w+$/, ''), ...foldersUp(file)].some((path) => this.#off.has(path));
  }

  /** A specifier that is no path. */
  bare(specifier: string, folder: string): void {
    for (const [pattern, targets] of this.#aliases) {
      const [before = '', after] = pattern.split('*');
      const fits =
        after === undefined ? specifier === before : specifier.startsWith(before) && specifier.endsWith(after);
      const middle = specifier.slice(before.length, specifier.length - (after?.length ?? 0));
      if (fits) for (const target of targets) this.path(target.replace('*', () => middle));
    }
    if (/^(#|[a-z]+:)/i.test(specifier)) return;
    const [name, rest] = splitPackage(specifier);
    const root = packageFolder(this.sources, name, folder, this.nodePaths);
    if (root !== undefined && rest) this.path(join(root, rest));
  }

  /** The pattern that esbuild made of an import such as `./locales/${name}.json`, and for which it read folders by itself. */
  glob(pattern: string, importer: string): void {
    const start = pattern.lastIndexOf('/', pattern.indexOf('*')) + 1;
    const folder = resolve(dirname(importer), pattern.slice(0, start));
    // Only the stars have a meaning to esbuild.
    const glob = pattern.slice(start).replace(/[[\]{}()!?+@#\\]/g, '?');
    dependOnFolder(this.sources, folder, glob);
    const unseen = this.sources.listInTree(folder, glob).find((file) => !this.sources.isOnDisk(file));
    if (unseen === undefined) return;
    const message = `The import of "${pattern}" finds files on disk only, and so misses ${this.sources.nameOf(unseen)}. Import that by its name.`;
    this.sources.warn(message, this.sources.place(importer));
  }
}
