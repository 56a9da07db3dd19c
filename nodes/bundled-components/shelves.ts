/** The files of the selected components and the main entry, as bundlers see them. */
import { join, posix } from 'node:path';
import { BuildError, type Context, type TreeReader } from 'brocsmith';
import type { Bundle } from '../shared/bundling/bundle.js';
import { type Mount, rootOf, Sources } from '../shared/bundling/sources.js';
import { SHIPPED } from '../shared/templates/shipped.js';
import type { Component } from './component.js';

/** What bundling needs of a component. A change to the rest of it bundles nothing again. */
export type Part = Pick<Component, 'name' | 'shelf' | 'folder' | 'styles' | 'scripts' | 'requires'>;

export class Shelves {
  readonly sources: Sources;
  readonly #roots = new Map<string, string>([['shipped', SHIPPED]]);

  constructor(private readonly ctx: Context) {
    const mounts: Mount[] = [{ root: SHIPPED, input: 'shipped', shownAs: 'node_modules/brocsmith/components' }];
    for (const input of ['partials', 'sections', 'overrides', 'main']) {
      const tree = ctx.inputs[input];
      const [path] = tree?.list('**') ?? [];
      if (!tree || path === undefined) continue;
      // Generated files come from no folder, so each such tree gets one of its own.
      const root = tree.origin(path) === undefined ? join(ctx.cwd, input) : rootOf(ctx.cwd, tree, path);
      this.#roots.set(input, root);
      mounts.push({ root, input });
    }
    this.sources = new Sources(ctx, mounts);
  }

  /** The file at `path` in the tree that `uses` names `input`. */
  file(input: string, ...path: string[]): string {
    return join(this.#roots.get(input) ?? this.ctx.cwd, ...path);
  }

  /** The main entry, if there is one: the only file of its tree, or else the one called `main`. */
  mainEntry(option: string, pattern: string): string | undefined {
    const tree = this.ctx.inputs.main as TreeReader;
    const paths = tree.list('**');
    const [path] = paths.length < 2 ? paths : tree.list(pattern);
    if (path === undefined && paths.length > 0)
      throw new BuildError(`The option "${option}" must be one file, or a tree with ${pattern}.`);
    return path && this.file('main', path);
  }

  /** Puts a bundle in the tree. Of the files that are there, it replaces only its own entry. */
  write(bundle: Bundle, entry: string | undefined): void {
    const { ctx } = this;
    for (const [path, contents] of bundle) {
      const isTaken = Object.hasOwn(ctx.files, path) && !ctx.bytes(path).equals(Buffer.from(contents));
      const isEntry = isTaken && entry !== undefined && ctx.bytes(path).equals(this.sources.bytes(entry));
      if (isTaken && !isEntry) {
        const option = posix.extname(path) === '.css' ? 'CSS' : 'JS';
        const advice = `Name it as main${option}Entry, or choose another ${option.toLowerCase()}Dest.`;
        throw new BuildError(`The bundle "${path}" would replace this file. ${advice}`, { path });
      }
      ctx.write(path, contents);
    }
  }
}
