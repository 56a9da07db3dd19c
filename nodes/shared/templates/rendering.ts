import { BuildError, type Context, type Data, type Page } from 'brocsmith';
import { extensionOf } from './registry.js';
import type { Template } from './template.js';
import type { Templates } from './templates.js';
import type { Variables } from './variables.js';

/** A template engine at work. It lasts for one run of its node. */
export interface Engine {
  render(template: Template, rendering: Rendering): string | Promise<string>;
  /** `text` as a value that the engine prints unescaped, if it has such values. */
  markup?(text: string): unknown;
}

/** What all pages share in one run of a node. */
export interface TemplateRun {
  readonly ctx: Context;
  /** Where includes and parents come from. Ask it for every page, as that records the dependency. */
  readonly templates: Templates;
  engineFor(template: Template): Engine;
}

/** A layout or body, or what a helper is rendering. Includes do not change it. */
export interface Opened {
  readonly extension: string;
  /** The templates that helpers are rendering inside each other, and last this one. */
  readonly open: readonly Template[];
}

/** One page on its way through a template. */
export class Rendering {
  /** `fields` are the page's own keys, and `draws` counts its random choices. */
  constructor(
    readonly run: TemplateRun,
    private readonly opened: Opened,
    readonly variables: Variables,
    readonly fields: Variables,
    readonly draws = { count: 0 },
  ) {}

  get ctx(): Context {
    return this.run.ctx;
  }

  get templates(): Templates {
    return this.run.templates;
  }

  get extension(): string {
    return this.opened.extension;
  }

  /** What the template sees. Keys are read, and so recorded, only when asked for: never copy it whole. */
  get context(): Data {
    return this.variables.view;
  }

  get page(): Page {
    return this.fields.view as Page;
  }

  /** Renders a section of this page with its template, in that template's engine. */
  renderSection(template: Template, section: Data): string {
    const { run } = this;
    const opened = { extension: extensionOf(template.path), open: [...this.opened.open, template] };
    run.templates.checkDepth(opened.open);
    const inner = this.variables.inner();
    inner.set('section', section);
    const text = run.engineFor(template).render(template, new Rendering(run, opened, inner, this.fields));
    if (typeof text === 'string') return text;
    text.catch(() => {});
    throw new BuildError(`The engine of ${template.path} is asynchronous, so no helper can render it.`);
  }
}
