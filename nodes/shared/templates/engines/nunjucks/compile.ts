import { BuildError } from 'brocsmith';
import { lineAt, withUnixLines } from '../../../text/lines.js';
import { brokenTagIn } from '../../broken-tags.js';
import type { Template } from '../../template.js';
import { type Environment, library, type RenderFunction, type SyntaxNode, transformer } from './library.js';

/** A line of a template. */
export interface Position {
  template: Template;
  line?: number;
}

export interface Compiled {
  root: RenderFunction;
  blocks: Record<string, RenderFunction>;
}

/** The expressions that can fail, and the statements that print or load a template. */
const FALLIBLE = new Set(['Filter', 'FunCall', 'In', 'Is']);
const STATEMENTS = new Set(['Output', 'Include', 'Import', 'FromImport', 'Extends']);

/**
 * Nunjucks keeps the line of the last function call alone, and takes a macro's line for one in the file that called it.
 * So the code made here tells `env` each position that it enters and leaves.
 */
function codeOf(root: SyntaxNode, template: Template, env: Environment, positions: Position[]): string {
  const enter = ({ lineno }: SyntaxNode): string =>
    `env.enter(positions[${positions.push({ template, line: lineno + 1 }) - 1}])`;
  class Tracing extends library().compiler.Compiler {
    override compile(node: SyntaxNode, frame?: unknown): void {
      if (STATEMENTS.has(node.typename)) this._emit(`${enter(node)};`);
      const fallible = FALLIBLE.has(node.typename);
      if (fallible) this._emit(`env.leave(${enter(node)}, `);
      super.compile(node, frame);
      if (fallible) this._emit(')');
    }

    /** Its own code for an include is a chain of callbacks, which does not compile within `switch` or a loop's `else`. */
    override compileInclude(node: SyntaxNode, frame: unknown): void {
      this._emit(`${this.buffer} += env.include(${Boolean(node.ignoreMissing)}, context, frame, `);
      this.compile(node.template as SyntaxNode, frame);
      this._emit(');\n');
    }
  }
  const compiler = new Tracing(template.path, env.opts.throwOnUndefined);
  compiler.compile(root);
  return compiler.getCode();
}

/** Nunjucks gives no line when the text ends too soon. The tag that is still open has one, or else the last token. */
function parse(text: string, env: Environment): SyntaxNode {
  const { lexer, parser } = library();
  const open: number[] = [];
  let line = 1;
  class Tracing extends parser.Parser {
    override nextToken(withWhitespace?: boolean): { lineno: number } | null {
      const token = super.nextToken(withWhitespace);
      line = token ? token.lineno + 1 : line;
      return token;
    }

    override parseStatement(): SyntaxNode | null {
      open.push(line);
      const node = super.parseStatement();
      open.pop();
      return node;
    }
  }
  try {
    return Object.assign(new Tracing(lexer.lex(text, env.opts)), { extensions: env.extensionsList }).parseAsRoot();
  } catch (error) {
    const failed = error as Error & { lineno?: number };
    if (failed.message.startsWith('unexpected end of comment')) {
      const bare = text.replace(/\{#.*?#\}/gs, (comment) => comment.replace(/./g, ' '));
      failed.lineno = lineAt(text, bare.indexOf('#}'));
    }
    failed.lineno ||= open.at(-1) ?? line;
    throw failed;
  }
}

export function compile(template: Template, env: Environment): Compiled {
  const text = env.extensionsList.reduce(
    (text, { preprocess }) => preprocess?.(text) ?? text,
    withUnixLines(template.text),
  );
  try {
    const root = transformer().transform(parse(text, env), []);
    const positions: Position[] = [];
    const code = codeOf(root, template, env, positions);
    const made: Record<string, RenderFunction> = new Function('positions', code)(positions);
    const blocks = Object.entries(made).flatMap(([name, block]) =>
      name.startsWith('b_') ? [[name.slice(2), block]] : [],
    );
    return { root: made.root as RenderFunction, blocks: Object.fromEntries(blocks) };
  } catch (cause) {
    const { message, lineno } = cause as Error & { lineno?: number };
    const broken = env.opts.tags ? undefined : brokenTagIn({ ...template, text }, 'nunjucks', cause);
    throw broken ?? new BuildError(message, { path: template.path, input: template.input, line: lineno, cause });
  }
}
