import { BuildError, type Data } from 'brocsmith';
import { dataLayers, layered } from '../site/data-layers.js';
import type { Engine, Rendering, Template } from './engine.js';
import type { TemplateOptions } from './options.js';
import { extensionOf } from './registry.js';
import { StoredHtmlLayer } from './stored-html.js';

type Subject = Pick<Rendering, 'page' | 'templates' | 'ctx'>;
type EngineCode = typeof import('./engines/index.js');

/** Renders the templates of one node. Each engine is made when a template first needs it. */
export class Renderer {
  readonly #engines = new Map<unknown, Engine>();
  #code: EngineCode | undefined;

  constructor(private readonly options: TemplateOptions) {}

  /** The template sees `layers`, uppermost first, then the locals, then tree-wide data. `wanted` is its engine by default. */
  async render(template: Template, layers: readonly Data[], subject: Subject, wanted?: string): Promise<string> {
    this.#code ??= await import('./engines/index.js');
    const { locals = {} } = this.options;
    const { data } = subject.ctx;
    const engine = this.#engineFor(template, subject, wanted);
    const context = layered([...layers, locals, new StoredHtmlLayer(data, engine), ...dataLayers(data, subject.page)]);
    return this.#run(engine, [template], context, subject);
  }

  /** Renders the last of `open`, which are the templates that helpers are rendering inside each other. */
  #run(engine: Engine, open: readonly Template[], context: Data, subject: Subject): string | Promise<string> {
    const { page, templates, ctx } = subject;
    templates.checkDepth(open);
    const render = (inner: Template, extra: Data = {}): string => {
      const text = this.#run(this.#engineFor(inner, subject), [...open, inner], layered([extra, context]), subject);
      if (typeof text === 'string') return text;
      text.catch(() => {});
      throw new BuildError(`The engine of ${inner.path} is asynchronous, so no helper can render it.`);
    };
    const template = open.at(-1) as Template;
    return engine.render(template, { page, templates, ctx, template, context, render });
  }

  #engineFor(template: Template, { ctx }: Subject, wanted = extensionOf(template.path)): Engine {
    const { findEngine, BUILT_IN } = this.#code as EngineCode;
    const { engine: chosen, helpers = {}, filters = {}, engineOptions: options = {} } = this.options;
    const { make, peer } = findEngine(chosen ?? wanted, template, ctx);
    const engine =
      this.#engines.get(peer ?? make) ?? make({ builtIn: BUILT_IN, helpers, filters, options }, peer as never);
    this.#engines.set(peer ?? make, engine);
    return engine;
  }
}
