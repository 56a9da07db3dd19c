import { type BuildError, didYouMean } from 'brocsmith';
import type { FS, LiquidError } from 'liquidjs';
import { lineAt, withUnixLines } from '../../../text/lines.js';
import { brokenTagIn, OPEN_QUOTE } from '../../broken-tags.js';
import { compiledOnce } from '../../compiled.js';
import type { EngineSettings, UserHelper } from '../../engine.js';
import { failure } from '../../failure.js';
import type { Engine, Rendering } from '../../rendering.js';
import type { Template } from '../../template.js';
import { addFilters } from './filters.js';
import type { Context, Emitter, Library, Steps } from './library.js';
import { PlainText } from './plain-text.js';
import { addTags } from './tags.js';
import { byJekyllsName, sourceOf } from './variables.js';

/** The tag that renders one of our templates. */
const TEMPLATE_TAG = 'brocsmith_template';

/**
 * The files that LiquidJS reads for `include`, `render` and `layout`. Each is only a tag that names the template, which is
 * then looked up for each page, so that the page depends on it.
 */
const NAMES_AS_FILES: FS = {
  resolve: (_folder, name) => name,
  exists: async () => true,
  existsSync: () => true,
  readFile: async (name) => NAMES_AS_FILES.readFileSync(name),
  readFileSync: (name) => `{% ${TEMPLATE_TAG} ${Buffer.from(name).toString('hex')} %}`,
};

export default function liquidEngine(settings: EngineSettings, library: Library): Engine {
  const { ctx, templates } = settings.run;
  let plainText = new PlainText();
  const liquid = new library.Liquid({
    outputEscape: (value) => plainText.printed(value) as string,
    strictFilters: true,
    ...settings.options,
    fs: NAMES_AS_FILES,
    relativeReference: false,
    cache: true,
  });
  /** Rendering is synchronous, so there is one page at a time, with a stack of the templates that it is in. */
  let rendering: Rendering;
  const open: Template[] = [];

  function reasonFor(message: string): string {
    const [, filter] = /^undefined filter: (\S+)/.exec(message) ?? [];
    const [, tag] = /^tag "(.*)" not found/.exec(message) ?? [];
    if (filter) return `There is no filter "${filter}".${didYouMean(filter, Object.keys(liquid.filters))}`;
    if (tag === undefined) return message;
    if (/^(end|els|when$)/.test(tag)) return `{% ${tag} %} belongs to no open block.`;
    const hint = didYouMean(
      tag,
      Object.keys(liquid.tags).filter((each) => each.length > 3),
    );
    return `There is no tag "${tag}".${hint} A function in "helpers" can take the place of a plugin's tag.`;
  }

  /** A block of `template` may fail while its layout is rendered, so the token tells the file. */
  function located(error: unknown, template: Template): BuildError {
    const { token, originalError, message } = error as LiquidError;
    const isStandIn = token?.getText().includes(TEMPLATE_TAG);
    const where = open.findLast(({ path }) => !isStandIn && path === token?.file) ?? template;
    const reason = reasonFor((originalError?.message ?? message).replace(/, file:.*/s, ''));
    // The tag that stands for a file has no line of a template, so the name is looked for.
    if (isStandIn) {
      const offset = where.text.indexOf(token.file ?? '');
      return failure(originalError ?? error, where, offset < 0 ? undefined : lineAt(where.text, offset), reason);
    }
    return failure(originalError ?? error, where, token?.getPosition()[0], reason);
  }

  // Parsed templates hold this run's filters, so they are not kept for the next.
  const parsed = compiledOnce((template) => {
    const text = withUnixLines(template.text);
    const hasUsualTags = liquid.options.tagDelimiterLeft + liquid.options.outputDelimiterLeft === '{%{{';
    const broken = hasUsualTags ? brokenTagIn({ ...template, text }, 'liquid') : undefined;
    // LiquidJS reads an open quote to the end of its tag, and says nothing.
    if (broken?.reason === OPEN_QUOTE) throw broken;
    try {
      return liquid.parse(text, template.path);
    } catch (error) {
      throw broken ?? error;
    }
  });

  function* run(template: Template, context: Context, emitter?: Emitter): Steps<string> {
    templates.checkDepth([...open, template]);
    open.push(template);
    try {
      return yield liquid.renderer.renderTemplates(parsed(template), context, emitter);
    } catch (error) {
      throw located(error, template);
    } finally {
      open.pop();
    }
  }

  function* include(names: readonly string[], context: Context, emitter: Emitter): Steps {
    for (const name of names) {
      const template = templates.include(name, open.at(-1) as Template, 'liquid');
      if (template) return void (yield run(template, context, emitter));
    }
    throw new Error(templates.missing('include', names.at(-1) as string));
  }

  class TemplateTag extends library.Tag {
    render(context: Context, emitter: Emitter): Steps {
      return include([Buffer.from(this.token.args, 'hex').toString()], context, emitter);
    }
  }

  class JekyllContext extends library.Context {
    override readProperty(...[holder, key]: Parameters<Context['readProperty']>): unknown {
      const value = (key === 'path' && sourceOf(rendering, holder)) || super.readProperty(holder, key);
      plainText.note(key, value);
      if (value !== undefined || typeof key !== 'string' || typeof holder !== 'object') return value;
      const { path, input } = open.at(-1) as Template;
      return byJekyllsName(rendering, holder, key, (message) =>
        ctx.warn(message, { path, input, near: `site.${key}` }),
      );
    }

    override spawn(scope = {}): Context {
      return Object.setPrototypeOf(super.spawn(scope), JekyllContext.prototype);
    }
  }

  const helpers = addFilters(liquid, library, settings, () => rendering);
  for (const name of ['escape', 'xml_escape', 'url_encode', 'cgi_escape', 'uri_escape', 'json', 'jsonify']) {
    const filter = liquid.filters[name] as UserHelper;
    liquid.registerFilter(name, function (value, ...args) {
      return filter.call(this, plainText.restored(value), ...args);
    });
  }
  addTags(liquid, library, ctx, include, helpers);
  liquid.registerTag(TEMPLATE_TAG, TemplateTag);

  return {
    render(template, page) {
      // A helper may render a template of its own.
      const outer = [rendering, plainText] as const;
      [rendering, plainText] = [page, new PlainText()];
      try {
        const context = new JekyllContext({}, liquid.options, { sync: true, globals: page.context }, { liquid });
        return library.toValueSync(run(template, context) as Generator<unknown, string, unknown>);
      } finally {
        [rendering, plainText] = outer;
      }
    },
  };
}
