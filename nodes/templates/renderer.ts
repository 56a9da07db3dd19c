import { BuildError, type Data } from 'brocsmith';
import { dataLayers, layered } from './context.js';
import type { Engine, Rendering, Template } from './engine.js';
import type { TemplateOptions } from './options.js';
import { engineNamed, extensionOf } from './registry.js';

type Subject = Pick<Rendering, 'page' | 'templates' | 'ctx'>;
type EngineCode = typeof import('./engines/index.js');

/** Renders the templates of one node. Each engine is made when a template first needs it. */
export class Renderer {
  readonly #engines = new Map<string, Engine>();
  #code: EngineCode | undefined;

  constructor(private readonly options: TemplateOptions) {}

  /** The template sees `layers`, uppermost first, then the locals, then tree-wide data. */
  async render(template: Template, layers: readonly Data[], subject: Subject): Promise<string> {
    this.#code ??= await import('./engines/index.js');
    const { locals = {} } = this.options;
    const context = layered([...layers, locals, ...dataLayers(subject.ctx.data, subject.page)]);
    return this.#render([template], context, subject);
  }

  /** Renders the last of `open`, which are the templates that helpers are rendering inside each other. */
  #render(open: readonly Template[], context: Data, subject: Subject): string | Promise<string> {
    subject.templates.checkDepth(open);
    const render = (inner: Template, extra: Data = {}): string => {
      const text = this.#render([...open, inner], layered([extra, context]), subject);
      if (typeof text === 'string') return text;
      text.catch(() => {});
      throw new BuildError(`The engine of ${inner.path} is asynchronous, so no helper can render it.`);
    };
    const template = open.at(-1) as Template;
    return this.#engineFor(template).render(template, { ...subject, context, render });
  }

  #engineFor({ path, input }: Template): Engine {
    const { engine: chosen, helpers = {}, filters = {}, engineOptions: options = {} } = this.options;
    const wanted = chosen ?? extensionOf(path);
    const name = engineNamed(wanted);
    if (!name)
      throw new BuildError(`No template engine is known for ".${wanted}". Name one with the option "engine".`, {
        path,
        input,
      });
    const { MAKERS, BUILT_IN } = this.#code as EngineCode;
    const engine = this.#engines.get(name) ?? MAKERS[name]({ builtIn: BUILT_IN, helpers, filters, options });
    this.#engines.set(name, engine);
    return engine;
  }
}
