/** Records the places on disk that esbuild's own resolver looks at, since it reports only the files that it finds. */
import { dirname, join, resolve } from 'node:path';
import type { Data } from 'brocsmith';
import { parse } from 'jsonc-parser';
import { foldersUp, type Sources, splitPackage } from '../bundling/sources.js';

export class Lookups {
  /** From tsconfig.json: a pattern of specifiers, and the absolute patterns that it stands for. */
  readonly #aliases: [pattern: string, targets: string[]][] = [];
  readonly #configs = new Set<string>();

  /** `nodePaths` are folders of packages to try last. */
  constructor(
    private readonly sources: Sources,
    private readonly nodePaths: readonly string[],
  ) {}

  /** A tsconfig.json and those that it extends. */
  config(file: string): void {
    if (this.#configs.has(file)) return;
    this.#configs.add(file);
    const { extends: bases = [], compilerOptions: options = {} }: Data = parse(this.sources.text(file) ?? '') ?? {};
    const folder = dirname(file);
    const base = resolve(folder, options.baseUrl ?? '.');
    const paths: Record<string, string[]> = { ...(options.baseUrl && { '*': ['*'] }), ...options.paths };
    for (const [pattern, targets] of Object.entries(paths))
      this.#aliases.push([pattern, targets.map((target) => resolve(base, target))]);
    for (const specifier of [bases].flat() as string[]) {
      const [name, rest] = splitPackage(specifier);
      const root = /^[./]/.test(specifier) ? undefined : this.sources.packageFolder(name, folder);
      const path = root === undefined ? resolve(folder, specifier) : join(root, rest);
      const found = this.sources.first([path, `${path}.json`, join(path, 'tsconfig.json')]);
      if (found !== undefined) this.config(found);
    }
  }

  /** A path that may stand for a file with any extension, or for a folder. */
  path(path: string): void {
    for (const place of [dirname(path), path, join(path, 'package.json')]) this.sources.dependOn(place);
  }

  /** The package.json that rules `folder`: it has `type`, `browser`, `imports` and `sideEffects`. */
  scope(folder: string): void {
    this.sources.first(foldersUp(folder).map((above) => join(above, 'package.json')));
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
    const root = this.sources.packageFolder(name, folder, this.nodePaths);
    if (root !== undefined && rest) this.path(join(root, rest));
  }
}
