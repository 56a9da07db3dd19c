import type { Context, Data, Page } from 'brocsmith';
import { collectionWithEnds } from '../site/collection-ends.js';
import { CLOCK_CALLS } from './clock.js';
import type { EngineSettings } from './engine.js';
import type { TemplateOptions } from './options.js';
import { withPage } from './other-names.js';
import { extensionOf } from './registry.js';
import type { Engine } from './rendering.js';
import { type Opened, Rendering, type TemplateRun } from './rendering.js';
import { sharedVariables } from './shared.js';
import { StoredHtmlLayer } from './stored-html.js';
import type { Template } from './template.js';
import type { Templates } from './templates.js';
import { UserCode } from './user-code/index.js';
import { Fields, type Source, Variables } from './variables.js';

/** Renders a template for the page whose keys are `fields`. A layout is given `contents`. */
export type Render = (template: Template, fields: Variables, contents?: string) => string | Promise<string>;

export interface Prepare {
  /** Gives the way to render templates like `template`, by default in the engine `wanted`. Call it inside `ctx.memo`. */
  (template: Template, layouts: readonly Template[], wanted?: string): Render;
  /**
   * Goes around all templates of one page, where there are several, since their helpers may hand each other something.
   * `action` is run again after each asynchronous helper, and needs to wait only for an asynchronous engine.
   */
  asOnePage(action: () => string | Promise<string>): string | Promise<string>;
}

export function fieldsOf(page: Page, ctx: Context): Variables {
  const fields = new Fields(page);
  let collection: unknown;
  const own = (name: string): unknown => {
    if (name !== 'collection') return fields.own(name);
    collection ??= collectionWithEnds(ctx, page);
    return collection;
  };
  return new Variables({ own, ownNames: () => fields.ownNames() });
}

/** Renders the templates of one node. */
export class Renderer {
  readonly #code: UserCode;
  /** Each engine's compiled templates, which outlast a run. */
  readonly #compiled = new Map<unknown, EngineSettings['compiled']>();

  constructor(private readonly options: TemplateOptions) {
    this.#code = new UserCode(options);
  }

  /** What the node passes to `metal`, given all its `settings`. */
  remembering(settings: TemplateOptions & Data): { cacheKey: Data; calls: UserCode['calls'] } {
    return { cacheKey: { ...settings, ...this.#code.cacheKey }, calls: { ...this.#code.calls, ...CLOCK_CALLS } };
  }

  /** Starts a run. Each engine is made when a template first needs it. */
  async start(ctx: Context, templates: Templates): Promise<Prepare> {
    const { findEngine, BUILT_IN } = await import('./engines/index.js');
    const code = await this.#code.bind(ctx);
    const engines = new Map<unknown, Engine>();

    const engineFor = (template: Template, wanted = extensionOf(template.path)): Engine => {
      const { make, peer } = findEngine(this.options.engine ?? wanted, template, ctx);
      const id = peer ?? make;
      const compiled = this.#compiled.get(id) ?? new Map();
      this.#compiled.set(id, compiled);
      const engine = engines.get(id) ?? make({ ...code, builtIn: BUILT_IN, compiled, run }, peer as never);
      engines.set(id, engine);
      return engine;
    };
    const run: TemplateRun = { ctx, templates, engineFor };

    let count = 0;
    const prepare = (first: Template, layouts: readonly Template[], wanted?: string): Render => {
      const engine = engineFor(first, wanted);
      const id = `variables ${count++}`;
      const upper = (): Data[] => [
        ...layouts.map((layout) => templates.metaOf(layout)),
        code.locals,
        new StoredHtmlLayer(ctx.data, engine),
      ];
      const byLanguage = new Map<string | undefined, Source>();
      const hasLanguages = Boolean(ctx.data.byLanguage);
      const openedBy = (template: Template): Opened => ({ extension: extensionOf(template.path), open: [template] });
      const usual = openedBy(first);
      return (template, fields, contents) => {
        const own = hasLanguages ? fields.get('lang') : undefined;
        const lang = typeof own === 'string' ? own : undefined;
        const shared = byLanguage.get(lang) ?? sharedVariables(ctx, `${id} ${JSON.stringify(lang)}`, upper, lang);
        byLanguage.set(lang, shared);
        const opened = template === first ? usual : openedBy(template);
        return code.calls.render(() => {
          const variables = new Variables(fields, withPage(shared, fields, ctx));
          if (contents !== undefined) variables.set('contents', contents);
          return engine.render(template, new Rendering(run, opened, variables, fields));
        });
      };
    };
    return Object.assign(prepare, { asOnePage: code.calls.render.bind(code.calls) });
  }
}
