/** What the text of a function says about the variables around it. */
import { createRequire } from 'node:module';
import type { AnyNode } from 'acorn';

/** One mention of a variable that the function does not declare. */
export interface Use {
  name: string;
  /** The properties that follow the name, as in `site.author.name`. */
  path: string[];
  /** Whether it is assigned to, or has a method such as `push` called on it. */
  write: 'assignment' | 'method' | undefined;
  /** False if it is only written, as by `count++` or `list.push(item)`. */
  isRead: boolean;
  /** Whether it follows `instanceof`, or `new` with an argument. Only then is `Date` not the clock. */
  isClass: boolean;
}

export interface FunctionText {
  uses: Use[];
  /** Something that it uses and that no variable stands for. */
  unseen?: string;
  usesThis?: boolean;
  /** Whether it may change its arguments, or answer by locale or time zone. A computed property name may be any of those. */
  mayBeImpure?: boolean;
}

/** These lead to the global object, the call stack or the project's place, or have `ctx` run a module. */
const UNSEEN_PROPERTY = /^(constructor|__proto__|callee|caller|stack|cwd|cacheDir|ownFolders|import)$/;
const LOCAL_PROPERTY =
  /^(toLocale.*|localeCompare|to(Date|Time)String|getTimezoneOffset|[gs]et(FullYear|Year|Month|Date|Day|Hours|Minutes|Seconds))$/;
const ADDS = /^(push|unshift|add|set|clear)$/;
const CHANGES = /^(pop|shift|splice|sort|reverse|fill|copyWithin|delete)$/;
const DISCARDS = /^(ExpressionStatement|SequenceExpression|ArrowFunctionExpression|UnaryExpression)$/;

/** The part of eslint-scope that is used here. */
interface Scopes {
  analyze(
    program: AnyNode,
    options: { ecmaVersion: number; sourceType: 'module' },
  ): { globalScope: { through: { identifier: AnyNode & { name: string } }[] } };
}

type Parents = Map<AnyNode, AnyNode>;

const load = createRequire(import.meta.url);

function parse(text: string): AnyNode | undefined {
  const acorn = load('acorn') as typeof import('acorn');
  // The text of a method is no expression by itself. A function's own name is dropped, as it may mean another by now.
  for (const code of [`(${text.replace(/^((?:async\s+)?function\b[\s*]*)[\w$]+/, '$1')})`, `({${text}})`]) {
    try {
      return acorn.parse(code, { ecmaVersion: 'latest', sourceType: 'module', ranges: true });
    } catch {}
  }
  return undefined;
}

/** Every node below `root`, the outer ones first, with its parent. */
function parentsIn(root: AnyNode): Parents {
  const parents = new Map([[root, root]]);
  for (const node of parents.keys())
    for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') parents.set(child, node);
  return parents;
}

/** The name of the property that a node reads or defines, unless it is computed. */
function propertyOf(node: AnyNode): string | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'Property') return undefined;
  const key = node.type === 'Property' ? node.key : node.property;
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}

function isAssigned(node: AnyNode, parents: Parents): boolean {
  const parent = parents.get(node) as AnyNode;
  if (/^(Assignment(Expression|Pattern)|For(In|Of)Statement)$/.test(parent.type))
    return (parent as { left: AnyNode }).left === node;
  if (parent.type === 'Property') return parent.value === node && parents.get(parent)?.type === 'ObjectPattern';
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
}

function useOf(variable: AnyNode & { name: string }, parents: Parents): Use {
  const names: (string | undefined)[] = [];
  let [node, parent]: [AnyNode, AnyNode] = [variable, parents.get(variable) as AnyNode];
  while (parent.type === 'ChainExpression' || (parent.type === 'MemberExpression' && parent.object === node)) {
    if (parent.type === 'MemberExpression') names.push(propertyOf(parent));
    [node, parent] = [parent, parents.get(parent) as AnyNode];
  }
  const method = (parent.type === 'CallExpression' && parent.callee === node && names.at(-1)) || '';
  const assigns = isAssigned(node, parents);
  const hasArgument = parent.type === 'NewExpression' && parent.callee === node && parent.arguments[0];
  return {
    name: variable.name,
    path: names.slice(0, names.includes(undefined) ? names.indexOf(undefined) : undefined) as string[],
    write: assigns ? 'assignment' : ADDS.test(method) || CHANGES.test(method) ? 'method' : undefined,
    isRead: assigns ? !DISCARDS.test((parents.get(parent) as AnyNode).type) : !ADDS.test(method),
    isClass: hasArgument
      ? hasArgument.type !== 'SpreadElement'
      : parent.type === 'BinaryExpression' && parent.operator === 'instanceof',
  };
}

function unseenIn(node: AnyNode, parent: AnyNode): string | undefined {
  if (node.type === 'ImportExpression') return 'import()';
  if (node.type === 'MetaProperty') return `${node.meta.name}.${node.property.name}`;
  const name = propertyOf(node) ?? '';
  if (parent.type === 'ObjectExpression' && node.type === 'Property')
    return name === 'module' ? '{ module }' : undefined;
  return UNSEEN_PROPERTY.test(name) ? `.${name}` : undefined;
}

function mayBeImpure(node: AnyNode, parents: Parents): boolean {
  const name = propertyOf(node);
  if (name !== undefined && (LOCAL_PROPERTY.test(name) || /^[gs]etPrototypeOf$/.test(name))) return true;
  if (node.type !== 'MemberExpression') return false;
  const isIndex = node.property.type === 'BinaryExpression' && node.property.operator !== '+';
  return isAssigned(node, parents) || (name === undefined && !isIndex);
}

function analyse(text: string): FunctionText {
  const program = parse(text);
  if (!program) return { uses: [], unseen: text.slice(0, 40).replace(/\s+/g, ' ') };
  const parents = parentsIn(program);
  const nodes = [...parents.keys()];
  const root = nodes[2] as AnyNode;
  const { globalScope } = (load('eslint-scope') as Scopes).analyze(program, {
    ecmaVersion: 2024,
    sourceType: 'module',
  });
  // The class that a class extends is reached by its prototype.
  const base = root.type === 'ClassExpression' ? root.superClass : undefined;
  const free = globalScope.through.filter(({ identifier }) => !base || identifier.start >= base.end);
  const usesThis = nodes.some(({ type }) => type === 'ThisExpression' || type === 'Super');
  const unseen = nodes.map((node) => unseenIn(node, parents.get(node) as AnyNode)).find(Boolean);
  return {
    uses: free.map(({ identifier }) => useOf(identifier, parents)),
    unseen: usesThis && root.type === 'ArrowFunctionExpression' ? 'this' : unseen,
    usesThis,
    mayBeImpure: nodes.some((node) => mayBeImpure(node, parents)),
  };
}

/** A test for whether an offset in a module is in its code, and not in a string or a comment. In doubt it is. */
export function codeTest(text: string): (offset: number) => boolean {
  const { tokenizer, tokTypes } = load('acorn') as typeof import('acorn');
  const starts = new Set<number>();
  try {
    for (const { type, start } of tokenizer(text, { ecmaVersion: 'latest' }))
      if (type === tokTypes.name || type.keyword) starts.add(start);
  } catch {
    return () => true;
  }
  return (offset) => starts.has(offset);
}

const known = new Map<string, FunctionText>();

export function readFunction(text: string): FunctionText {
  if (!known.has(text)) known.set(text, analyse(text));
  return known.get(text) as FunctionText;
}
