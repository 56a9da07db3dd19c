import { BuildError, type Data } from 'brocsmith';
import { lineAt, withUnixLines } from '../../text/lines.js';
import type { CompiledTemplates } from '../compiled.js';
import type { EngineSettings } from '../engine.js';
import { failure } from '../failure.js';
import type { Engine } from '../rendering.js';
import type { Template } from '../template.js';
import type { Templates } from '../templates.js';
import { Variables } from '../variables.js';
import { functionsFor } from './functions.js';

interface Pug {
  compile(text: string, options: Data): (locals: Data) => string;
}

/** A file of a compiled template: the first, or one that `from` includes or extends as `name`. */
interface Part {
  template: Template;
  name?: string;
  from?: Part;
}

interface Compiled {
  /** Pug knows each by its place in this list. */
  parts: Part[];
  /** The names that the template calls as functions. */
  called: Set<string>;
  /** Whether the user's filters had a part in it, as they run while it compiles. */
  isFiltered: boolean;
  run(locals: Data): string;
}

/** Pug looks beside the including file first, and adds `.pug` to a name without an extension. */
function lookUp(name: string, from: Template, templates: Templates): Template | undefined {
  const find = (wanted: string): Template | undefined =>
    (wanted.startsWith('/') ? undefined : templates.include(`./${wanted}`, from, 'pug')) ??
    templates.include(wanted, from, 'pug');
  return find(name) ?? (name.endsWith('.pug') ? find(name.slice(0, -4)) : undefined);
}

/** The line of the first list of attributes that is never closed. Pug gives the end of the file for that. */
function openAttributesIn(text: string): number | undefined {
  const open: number[] = [];
  for (const { 0: part, index } of text.matchAll(/\(|\)|(?<!\w)(["'])(?:\\.|(?!\1).)*\1?/g)) {
    if (part === '(') open.push(index);
    else if (part === ')') open.pop();
  }
  const offset = open.find((each) => /[\w)-]/.test(text.charAt(each - 1)));
  return offset === undefined ? undefined : lineAt(text, offset);
}

/** Syntax errors have their place as properties; Pug puts that of others before the message, with an excerpt. */
function located(error: unknown, parts: Part[]): BuildError {
  const { message = '', msg, filename, line, code } = (error ?? {}) as Data;
  const [, index = filename, at = line, reason = msg] = /^(\d+):(\d+)\n(?:.+\n)+\n([\s\S]*)/.exec(message) ?? [];
  const { template } = parts[index] ?? (parts[0] as Part);
  const unclosed = code === 'PUG:NO_END_BRACKET' ? openAttributesIn(template.text) : undefined;
  if (unclosed) return failure(error, template, unclosed, 'A ( or a quote in this line is not closed.');
  // Pug's expressions are JavaScript, in which no key can be given another name.
  const [, missing] = /properties of undefined \(reading '(\w+)'/.exec(reason) ?? [];
  const [, page] = (missing && new RegExp(`(\\w+)\\.data\\.${missing}\\b`).exec(template.text)) || [];
  const advice = page && `${reason}. A page has its keys itself: write ${page}.${missing}.`;
  return failure(error, template, Number(at) || undefined, advice ?? reason);
}

export default function pug(settings: EngineSettings, library: Pug): Engine {
  const { options, filters, calls } = settings;
  const { ctx, templates } = settings.run;
  const known = settings.compiled as CompiledTemplates<Compiled>;

  function compile(template: Template): Compiled {
    const parts: Part[] = [{ template }];
    const called = new Set<string>();
    const lines = new Map<string, number>();
    let isFiltered = false;
    const plugin = {
      // Pug would print a warning for each `.jade` that is included.
      preParse: (tokens: Data[], { filename }: Data) =>
        tokens.map((token) => {
          isFiltered ||= token.type === 'filter';
          if (token.type !== 'path') return token;
          const val = token.val.trim().replace(/\.jade$/, '$&.pug');
          lines.set(`${filename} ${val}`, token.loc.start.line);
          return { ...token, val };
        }),
      resolve(name: string, source: string): string {
        const from = parts[Number(source)] as Part;
        try {
          const found = lookUp(name, from.template, templates);
          if (!found) throw new BuildError(templates.missing('template', name.replace(/\.pug$/, '')));
          const open = [found];
          for (let part: Part | undefined = from; part; part = part.from) open.unshift(part.template);
          templates.checkDepth(open);
          return String(parts.push({ template: found, name, from }) - 1);
        } catch (error) {
          throw failure(error, from.template, lines.get(`${source} ${name}`));
        }
      },
      read: (index: string) => withUnixLines((parts[Number(index)] as Part).template.text),
      postCodeGen(code: string): string {
        for (const [, name] of code.matchAll(/(?<![.\w$])([\w$]+)\s*\(/g)) called.add(name as string);
        return code;
      },
    };
    try {
      const run = library.compile(withUnixLines(template.text), {
        ...options,
        filename: '0',
        compileDebug: true,
        filters: { ...options.filters, ...filters },
        plugins: [plugin, ...(options.plugins ?? [])],
      });
      return { parts, called, isFiltered, run };
    } catch (error) {
      throw located(error, parts);
    }
  }

  /** Pug joins a template's files as it compiles. Looking each up again tells whether one changed, and records it. */
  function current(template: Template): Compiled {
    const holds = ({ template: old, name, from }: Part): boolean => {
      const now = from ? lookUp(name as string, from.template, templates) : template;
      return now?.path === old.path && now.text === old.text;
    };
    const earlier = known.get(template.path)?.compiled;
    const compiled = earlier && !earlier.isFiltered && earlier.parts.every(holds) ? earlier : compile(template);
    known.set(template.path, { text: template.text, compiled });
    return compiled;
  }

  return {
    render(template, rendering) {
      const key = `pug ${template.path}`;
      const { parts, called, run } =
        template.input === undefined
          ? compile(template)
          : ctx.memo(key, () => calls.apart(key, () => current(template)));
      // Only helpers that are called are offered, so that `if limit` asks about the page.
      const offered = functionsFor(settings, rendering, called);
      const own = (name: string): unknown => {
        const value = rendering.variables.get(name);
        return value === undefined && Object.hasOwn(offered, name) ? offered[name] : value;
      };
      const ownNames = (): string[] => Object.keys(rendering.context).concat(Object.keys(offered));
      try {
        return run(new Variables({ own, ownNames }).view);
      } catch (error) {
        throw located(error, parts);
      }
    },
  };
}
