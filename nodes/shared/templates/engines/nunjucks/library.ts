/** The parts of Nunjucks that extensions build on. Its published types leave them out. */
import type { Data } from 'brocsmith';
import { lazily } from '../../../libraries/lazily.js';
import type { UserHelper } from '../../engine.js';
import type { Frame } from './frame.js';

export interface SyntaxNode {
  typename: string;
  /** Both count from 0. */
  lineno: number;
  colno: number;
  children?: SyntaxNode[];
  /** The name that an include or an import is given. */
  template?: SyntaxNode;
  value?: unknown;
  withContext?: boolean;
  ignoreMissing?: boolean;
}

export interface Compiler {
  compile(node: SyntaxNode, frame?: unknown): void;
  getCode(): string;
  _emit(code: string): void;
  _templateName(): string;
  _compileExpression(node: SyntaxNode, frame: unknown): void;
  _compileMacro(node: SyntaxNode, frame?: unknown): string;
  _emitLoopBindings(node: SyntaxNode, list: string, index: string, length: string): void;
  compileInclude(node: SyntaxNode, frame: unknown): void;
  /** The name of the variable that output is added to. */
  buffer: string;
}

export interface Parser {
  extensions: unknown[];
  nextToken(withWhitespace?: boolean): { lineno: number } | null;
  parseStatement(): SyntaxNode | null;
  parseAsRoot(): SyntaxNode;
}

export interface Environment {
  opts: Data;
  globals: Data;
  filters: Record<string, UserHelper>;
  extensionsList: { preprocess?(text: string): string }[];
  addExtension(name: string, extension: unknown): void;
  getExtension(name: string): unknown;
}

export interface Runtime {
  SafeString: new (text: string) => object;
  callWrap(callee: unknown, name: string, scope: unknown, args: unknown[]): unknown;
  memberLookup(object: unknown, name: unknown): unknown;
  suppressValue(value: unknown, autoescape: boolean): unknown;
}

export type Done<Value> = (error: unknown, value?: Value) => void;

/** A compiled template, or one of its blocks. */
export type RenderFunction = (env: unknown, scope: unknown, frame: Frame, runtime: unknown, done: Done<string>) => void;

interface Nunjucks {
  Environment: new (loaders: [], options: Data) => Environment;
  compiler: { Compiler: new (name: string, throwOnUndefined: boolean) => Compiler };
  lexer: { lex(text: string, options: Data): object };
  parser: { Parser: new (tokens: object) => Parser };
  runtime: Runtime;
}

export const library = lazily<Nunjucks>('nunjucks');
export const transformer = lazily<{ transform(root: SyntaxNode, asyncFilters: []): SyntaxNode }>(
  'nunjucks/src/transformer.js',
);
