import { BuildError, type Data } from 'brocsmith';
import { withUnixLines } from '../../../text/lines.js';
import type { Template } from '../../template.js';
import type { Environment, Specification } from './library.js';

/** How to write the first tag of `line` that has a filter, as in Nunjucks. */
function withoutFilter(line: string): string {
  const [tag, value, filter, args = ''] = /\{\{\s*([^{}|]+?)\s*\|\s*(\w+)(?:\(([^()]*)\))?\s*\}\}/.exec(line) ?? [];
  if (tag === undefined) return 'For {{ date | formatDate }}, write {{formatDate date}}.';
  if (filter === 'safe' || filter === 'raw') return `For ${tag}, write {{{${value}}}}.`;
  return `For ${tag}, write {{${[filter, value, ...(args.match(/(?:"[^"]*"|'[^']*'|[^,\s])+/g) ?? [])].join(' ')}}}.`;
}

function syntaxError(error: Error & { lineNumber?: number }, { path, input, text }: Template): BuildError {
  const line = error.lineNumber ?? Number(/ on line (\d+)/.exec(error.message)?.[1] ?? 1);
  // Its own line numbers leave out front matter, so they are dropped from the text.
  const told = error.message.replace(/ on line \d+| - \d+:\d+$/g, '');
  // What the parser's list of tokens means in the commonest cases.
  const reason = told
    .replace(/Expecting .*'OPEN_ENDBLOCK'.* got 'EOF'/, 'A block is never closed. Each {{#name}} needs its {{/name}}.')
    .replace(
      /Expecting .* got 'CLOSE_BLOCK_PARAMS'/,
      () => `Handlebars has no filters. ${withoutFilter(withUnixLines(text).split('\n')[line - 1] ?? '')}`,
    );
  return new BuildError(reason, { path, input, line, cause: error });
}

function parse(template: Template, env: Environment): hbs.AST.Program {
  try {
    // Handlebars hands the name of a template to every helper that it calls, so the name is its place.
    const srcName = JSON.stringify({ path: template.path, input: template.input });
    return env.parseWithoutProcessing(withUnixLines(template.text), { srcName });
  } catch (error) {
    throw syntaxError(error as Error, template);
  }
}

export function compile(template: Template, env: Environment, given: Data): Specification {
  // Indenting a partial would change the text of a <pre> in it.
  const options = { preventIndent: true, data: true, ...(given.compat && { useDepths: true }), ...given };
  const { Compiler, JavaScriptCompiler } = env as Data;
  const opcodes = new Compiler().compile(env.parse(parse(template, env) as never, options), options);
  return new JavaScriptCompiler().compile(opcodes, options, undefined, true);
}
