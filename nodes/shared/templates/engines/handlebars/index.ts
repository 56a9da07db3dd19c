import { types } from 'node:util';
import { BuildError, type Data } from 'brocsmith';
import { lineAt } from '../../../text/lines.js';
import { compiledOnce } from '../../compiled.js';
import type { EngineSettings } from '../../engine.js';
import { failure } from '../../failure.js';
import { memberByOtherName } from '../../other-names.js';
import type { Engine, Rendering } from '../../rendering.js';
import type { Template } from '../../template.js';
import { Variables } from '../../variables.js';
import { compile } from './compile.js';
import { addHelpers } from './helpers.js';
import {
  type Block,
  type Container,
  library,
  type PartialOptions,
  type Program,
  type Specification,
} from './library.js';

/** Handlebars would copy the whole context, and so make the page depend on all of it. */
function withHash(context: unknown, hash: Data): unknown {
  if (!types.isProxy(context)) return { ...(context as Data), ...hash };
  const variables = Variables.over(context as Data);
  for (const name in hash) variables.set(name, hash[name]);
  return variables.view;
}

export default function handlebars(settings: EngineSettings): Engine {
  const { templates } = settings.run;
  const env = library().create();
  /** Rendering is synchronous, so there is one page at a time, with a stack of the templates that it is in. */
  let rendering: Rendering;
  let open: Template[] = [];
  /** What every template is run with. */
  let shared!: PartialOptions;

  function adapt(container: Container): void {
    const { lookupProperty, invokePartial } = container;
    container.lookupProperty = (parent, name) => {
      const value = parent[name];
      // With `compat`, a name that an item lacks is looked for around it.
      if (value === undefined) return settings.options.compat ? value : memberByOtherName(parent, name);
      if (parent === shared?.helpers && Object.hasOwn(parent, name)) return value;
      // A view inherits nothing but methods, so there is no need to ask it twice.
      const isOwn =
        typeof value !== 'function' && name !== '__proto__' && (types.isProxy(parent) || Object.hasOwn(parent, name));
      return isOwn ? value : lookupProperty(parent, name);
    };
    container.invokePartial = (partial, context, options) => {
      const { hash } = options;
      options.hash = undefined;
      const program = env.VM.resolvePartial(partial as never, context, options as never) ?? partialFor(options);
      return invokePartial.call(container, program, hash ? withHash(context, hash) : context, options);
    };
  }

  function programOf(specification: Specification): Program {
    let isAdapted = false;
    const main: Specification['main'] = (container, ...rest) => {
      if (!isAdapted) adapt(container);
      isAdapted = true;
      return specification.main(container, ...rest);
    };
    return env.template({ ...specification, main }) as Program;
  }

  const compiled = compiledOnce((template) => compile(template, env, settings.options), settings.compiled);
  const loaded = compiledOnce((template) => programOf(compiled(template)));

  function run(template: Template, context: unknown, options: PartialOptions): string {
    open.push(template);
    try {
      templates.checkDepth(open);
      return loaded(template)(context, options);
    } catch (error) {
      throw failure(error, template, (error as { lineNumber?: number }).lineNumber);
    } finally {
      open.pop();
    }
  }

  /** Partials are looked up as they are used, so that a page depends on those alone. */
  function partialFor({ name: given, fn }: PartialOptions): Program | undefined {
    const [from, name] = [open.at(-1) as Template, String(given)];
    const template = templates.include(name, from, 'handlebars');
    if (template) return (context, options) => run(template, context, options);
    if (fn) return undefined;
    const mention = [...from.text.matchAll(/\{\{~?>\s*["']?([^\s"'}~]+)/g)].find((match) => match[1] === name);
    const line = mention && lineAt(from.text, mention.index);
    throw new BuildError(templates.missing('partial', name), { path: from.path, input: from.input, line });
  }

  /** `block` for a helper that may render it later, when another page or none is being rendered. */
  function resumable(block: Block): Block {
    const [page, around, resume] = [rendering, [...open], settings.calls.resumer()];
    const resumed: Block = (...args) => {
      const outer = [rendering, open] as const;
      [rendering, open] = [page, [...around]];
      try {
        return resume(() => block(...args));
      } finally {
        [rendering, open] = outer;
      }
    };
    return Object.assign(resumed, block);
  }

  // Handlebars sets up its helpers for each template that is not a partial. So all run as partials of one that has ended.
  const offered = addHelpers(env, settings, () => rendering, resumable);
  const probe: Program = (_, options) => {
    shared = { ...options, partials: {}, helpers: { ...options.helpers, ...offered } };
    return '';
  };
  const specification = compile({ path: '', input: undefined, text: '{{> probe}}' }, env, {});
  programOf(specification)({}, { name: '', partials: { probe } });
  for (const name of ['if', 'unless', 'each', 'with'])
    if (!Object.hasOwn(settings.helpers, name)) shared.helpers[name] = env.helpers[name];

  return {
    markup: (text) => new env.SafeString(text),
    render(template, page) {
      // A helper may render a template of its own.
      const outer = rendering;
      rendering = page;
      try {
        return run(template, page.context, { ...shared, data: { root: page.context } });
      } finally {
        rendering = outer;
      }
    },
  };
}
