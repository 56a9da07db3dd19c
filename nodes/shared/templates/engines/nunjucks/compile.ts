import { BuildError } from 'brocsmith';
import { lineAt, withUnixLines } from '../../../text/lines.js';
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
  /** The names that it imports, if it is a library: one that does nothing but that and define macros. */
  libraryImports: string[] | undefined;
}

/** The expressions that can fail, and the statements that load a template. */
const FALLIBLE = new Set(['Filter', 'FunCall', 'In', 'Is']);
const LOADING = new Set(['Include', 'Import', 'FromImport', 'Extends']);
const SCOPED = new Set(['Macro', 'Import', 'FromImport', 'Extends', 'Block']);

const isDefinition = ({ typename, children, template, withContext }: SyntaxNode): boolean =>
  typename === 'Macro' ||
  (typename === 'Output' && children?.every((child) => child.typename === 'TemplateData')) ||
  (typename.endsWith('Import') && !withContext && template?.typename === 'Literal');

/**
 * Nunjucks keeps the line of the last function call alone, and takes a macro's line for one in the file that called it.
 * So the code made here tells `env` each position that it enters and leaves, and hands one to `getTemplate`.
 */
function codeOf(
  root: SyntaxNode,
  template: Template,
  env: Environment,
  positions: Position[],
): { code: string; macrosAreClosed: boolean } {
  const positionOf = ({ lineno }: SyntaxNode): string =>
    `positions[${positions.push({ template, line: lineno + 1 }) - 1}]`;
  let loading: string;
  /** How many statements have been met that change a template's scope or depend on its blocks. */
  let scoped = 0;
  let macrosAreClosed = true;
  class Tracing extends library().compiler.Compiler {
    override compile(node: SyntaxNode, frame?: unknown): void {
      if (SCOPED.has(node.typename)) scoped++;
      if (LOADING.has(node.typename)) loading = positionOf(node);
      if (node.typename === 'Output') this._emit(`env.enter(${positionOf(node)});`);
      const fallible = FALLIBLE.has(node.typename);
      if (fallible) this._emit(`env.leave(env.enter(${positionOf(node)}), `);
      super.compile(node, frame);
      if (fallible) this._emit(')');
    }

    override _templateName(): string {
      return loading;
    }

    override _emitLoopBindings(_node: SyntaxNode, _list: string, index: string, length: string): void {
      this._emit(`frame.turn(${index}, ${length});`);
    }

    override compileInclude(node: SyntaxNode, frame: unknown): void {
      this._emit(`${this.buffer} += env.include(${loading}, ${Boolean(node.ignoreMissing)}, context, frame, `);
      this._compileExpression(node.template as SyntaxNode, frame);
      this._emit(');\n');
    }

    override _compileMacro(node: SyntaxNode, frame?: unknown): string {
      const before = scoped;
      const macro = super._compileMacro(node, frame);
      // The body of `{% call %}` sees the variables around it.
      if (node.typename !== 'Macro') return macro;
      if (scoped === before) this._emit(`${macro} = env.reusable(${macro}, ${positionOf(node)}, context);\n`);
      else macrosAreClosed = false;
      return macro;
    }
  }
  const compiler = new Tracing(template.path, env.opts.throwOnUndefined);
  compiler.compile(root);
  return { code: compiler.getCode(), macrosAreClosed };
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
    if (/end of comment/.test(failed.message)) {
      const closed = failed.message.startsWith('unexpected');
      const bare = text.replace(/\{#.*?#\}/gs, (comment) => comment.replace(/./g, ' '));
      failed.lineno = lineAt(text, bare.indexOf(closed ? '#}' : '{#'));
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
    const { code, macrosAreClosed } = codeOf(root, template, env, positions);
    const made: Record<string, RenderFunction> = new Function('positions', code)(positions);
    const blocks = Object.entries(made).flatMap(([name, block]) =>
      name.startsWith('b_') ? [[name.slice(2), block]] : [],
    );
    const statements = root.children ?? [];
    const imports = statements.flatMap((statement) => (statement.template ? String(statement.template.value) : []));
    return {
      root: made.root as RenderFunction,
      blocks: Object.fromEntries(blocks),
      libraryImports: macrosAreClosed && statements.every(isDefinition) ? imports : undefined,
    };
  } catch (cause) {
    const { message, lineno } = cause as Error & { lineno?: number };
    throw new BuildError(message, { path: template.path, input: template.input, line: lineno, cause });
  }
}
