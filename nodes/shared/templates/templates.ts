import { posix } from 'node:path';
import { BuildError, type Context, type Data, didYouMean, type Input, type TreeReader } from 'brocsmith';
import { withoutExtension } from '../text/paths.js';
import { textToSearchIn } from '../text/to-search.js';
import { includedComponent, yieldsToComponent } from './components.js';
import { type EngineName, engineNamed, extensionOf, usualExtension } from './registry.js';
import type { Template } from './template.js';

/** The name in `uses` of the folder of templates. */
export const TEMPLATES = 'templates';

/** Finds templates by name. Every look is recorded for the page that is being rendered, also one that finds nothing. */
export class Templates {
  readonly tree: TreeReader;
  /** The folder as messages name it. */
  readonly shown: string;
  /** The folder's path, unless the templates come from a node. */
  readonly folder: string | undefined;

  /** Templates nest at most `maxDepth` deep. */
  constructor(
    protected readonly ctx: Context,
    directory: Input,
    readonly maxDepth = 100,
  ) {
    this.tree = ctx.inputs[TEMPLATES] as TreeReader;
    this.folder = typeof directory === 'string' ? directory : undefined;
    this.shown = typeof directory === 'string' ? directory.replace(/(?<!\/)\/*$/, '/') : 'the templates';
  }

  /** Throws if `open`, the templates that are being rendered inside each other, are too many. */
  checkDepth(open: readonly Template[]): void {
    if (open.length <= this.maxDepth) return;
    const chain = open.slice(-4).map(({ path }) => path);
    throw new BuildError(
      `Templates nest over ${this.maxDepth} deep: … ${chain.join(' → ')}. If that is meant, raise maxDepth.`,
    );
  }

  /** The template at exactly `path`. */
  at(path: string): Template | undefined {
    const text = this.tree.files[path];
    return typeof text === 'string' ? { path, input: TEMPLATES, text } : undefined;
  }

  /** The files on disk that the templates came from. */
  origins(): ReadonlySet<string | undefined> {
    return this.ctx.memo('origins', () => new Set(this.tree.list('**').map((path) => this.tree.origin(path))));
  }

  /** Makes the page depend on every template, and gives their texts. */
  readAll(): string[] {
    return this.tree.list('**').flatMap((path) => {
      this.tree.bytes(path);
      Object.values(this.tree.meta[path] as Data);
      return this.tree.isText(path) ? textToSearchIn(this.tree, path) : [];
    });
  }

  /** A template's own front matter. */
  metaOf({ path }: Template): Data {
    return this.tree.meta[path] as Data;
  }

  /** The template `name`, with or without its extension. Among several, one with the extension `preferred` wins. */
  find(name: string, preferred?: string): Template | undefined {
    const exact = this.at(name);
    if (exact) return exact;
    const stem = posix.normalize(`./${name}`);
    const glob = `${stem.replace(/[^\p{L}\p{N}/ ._-]/gu, '?')}{,.*}`;
    const all = this.tree
      .list(glob)
      .filter((path) => (path === stem || withoutExtension(path) === stem) && !/\.(css|js|ts|json|ya?ml)$/i.test(path));
    const best = all.filter((path) => extensionOf(path) === preferred);
    const [path, rival] = best.length > 0 ? best : all;
    if (rival !== undefined)
      throw new BuildError(`"${name}" could be ${path} or ${rival} in ${this.shown}. Add the extension.`);
    return path === undefined ? undefined : this.at(path);
  }

  /** What `from` includes as `name`. */
  include(name: string, from: Template, engine: EngineName): Template | undefined {
    if (from.input === undefined) return this.lookUp(name, from, engine);
    return this.ctx.memo(`include\0${engine}\0${from.path}\0${name}`, () => this.lookUp(name, from, engine));
  }

  /** An include is looked for from the root, then in partials/, then beside `from`, then among the components. */
  protected lookUp(name: string, from: Template, engine: EngineName): Template | undefined {
    const extension = extensionOf(from.path);
    const beside = (): Template | undefined => this.find(posix.join(posix.dirname(from.path), name), extension);
    const component = (): Template | undefined => {
      const found = includedComponent(this.ctx, this, name, usualExtension(engine));
      // An include is read by the engine that asks for it, to which another's template is nonsense.
      const fits = (own: string): boolean => own === extension || engineNamed(own) === engine;
      return found && fits(extensionOf(found.path)) ? found : undefined;
    };
    if (/^\.\.?\//.test(name)) return beside() ?? component();
    const found = this.find(name, extension) ?? this.find(`partials/${name}`, extension) ?? beside();
    return !found || yieldsToComponent(found, from) ? (component() ?? found) : found;
  }

  /** The message for a `kind` of template that is not there. */
  missing(kind: string, name: string): string {
    const paths = this.tree.list('**');
    const names = [...paths, ...paths.map((path) => path.replace(/^partials\//, ''))];
    return `The ${kind} "${name}" is not in ${this.shown}.${didYouMean(name, extensionOf(name) ? names : names.map(withoutExtension))}`;
  }
}
