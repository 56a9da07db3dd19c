/** The parts of Nunjucks that extensions build on. Its published types leave them out, so its version is pinned. */
import type { Data } from 'brocsmith';
import { lazily } from '../../../libraries/lazily.js';
import type { UserHelper } from '../../engine.js';

export interface SyntaxNode {
  typename: string;
  /** Both count from 0. */
  lineno: number;
  colno: number;
  /** The name that an include is given. */
  template?: SyntaxNode;
  ignoreMissing?: boolean;
}

export interface Compiler {
  compile(node: SyntaxNode, frame?: unknown): void;
  getCode(): string;
  compileInclude(node: SyntaxNode, frame: unknown): void;
  /** Appends to the compiled code. It is the one private method that is called, and none is overridden. */
  _emit(code: string): void;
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
}

/** The variables of a loop, a block or a macro. */
export interface Frame {
  topLevel: boolean;
  variables: Data;
  lookup(name: string): unknown;
  set(name: string, value: unknown, resolvesUp?: boolean): void;
  push(isolatesWrites?: boolean): Frame;
}

export interface Runtime {
  Frame: new (parent?: Frame, isolatesWrites?: boolean) => Frame;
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
