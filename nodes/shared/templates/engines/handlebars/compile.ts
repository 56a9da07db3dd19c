import { BuildError, type Data } from 'brocsmith';
import { withUnixLines } from '../../../text/lines.js';
import { brokenTagIn } from '../../broken-tags.js';
import { LIQUID_IN_HANDLEBARS, LIQUID_TAG } from '../../slips.js';
import type { Template } from '../../template.js';
import type { Environment, Specification } from './library.js';

/** How to write the first tag of `line` that has a filter, as in Nunjucks. */
function withoutFilter(line: string): string {
  const [tag, value, filter, args = ''] = /\{\{\s*([^{}|]+?)\s*\|\s*(\w+)(?:\(([^()]*)\))?\s*\}\}/.exec(line) ?? [];
  if (tag === undefined) return 'For {{ date | formatDate }}, write {{formatDate date}}.';
  if (filter === 'safe' || filter === 'raw') return `For ${tag}, write {{{${value}}}}.`;
  return `For ${tag}, write {{${[filter, value, ...(args.match(/(?:"[^"]*"|'[^']*'|[^,\s])+/g) ?? [])].join(' ')}}}.`;
}

function syntaxError(error: Error & { lineNumber?: number }, template: Template): BuildError {
  const { path, input, text } = template;
  const line = error.lineNumber ?? Number(/ on line (\d+)/.exec(error.message)?.[1] ?? 1);
  const typed = text.split('\n')[line - 1] ?? '';
  const reasonFor = (message: string): string => {
    if (LIQUID_TAG.test(text)) return LIQUID_IN_HANDLEBARS;
    if (message.includes("got 'CLOSE_BLOCK_PARAMS'")) return `Handlebars has no filters. ${withoutFilter(typed)}`;
    if (/got '(OPEN_)?INVERSE/.test(message)) return '{{else}} belongs to no open block.';
    if (/'CLOSE_SEXPR'.* got 'CLOSE/.test(message)) return 'A ( in this tag is not closed.';
    // The parser's list of tokens tells an author nothing, and its line numbers leave out front matter.
    if (/^(Parse|Lexical) error/.test(message))
      return `Handlebars cannot read a tag in this line: ${typed.trim().slice(0, 200)}`;
    return message.replace(/ - \d+:\d+$/, '');
  };
  const broken = LIQUID_TAG.test(text) ? undefined : brokenTagIn(template, 'handlebars', error);
  return broken ?? new BuildError(reasonFor(error.message), { path, input, line, cause: error });
}

function parse(template: Template, env: Environment): hbs.AST.Program {
  const text = withUnixLines(template.text);
  try {
    // Handlebars hands the name of a template to every helper that it calls, so the name is its place.
    const srcName = JSON.stringify({ path: template.path, input: template.input });
    return env.parseWithoutProcessing(text, { srcName });
  } catch (error) {
    throw syntaxError(error as Error, { ...template, text });
  }
}

export function compile(template: Template, env: Environment, given: Data): Specification {
  // Indenting a partial would change the text of a <pre> in it.
  const options = { preventIndent: true, data: true, ...(given.compat && { useDepths: true }), ...given };
  const { Compiler, JavaScriptCompiler } = env as Data;
  const opcodes = new Compiler().compile(env.parse(parse(template, env) as never, options), options);
  return new JavaScriptCompiler().compile(opcodes, options, undefined, true);
}
