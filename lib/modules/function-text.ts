/** What the text of a function lets it reach. Whatever is not known to be harmless counts against it. */
import { createRequire } from 'node:module';
import type { AnyNode, Expression, PrivateIdentifier } from 'acorn';

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const CONSTANTS = words('undefined NaN Infinity');

/** Globals that may be called. Apart from that, only the members below are allowed. */
const CALLABLE = words(`
  String Number Boolean BigInt Array RegExp Map Set Error TypeError RangeError parseInt parseFloat isNaN isFinite
  encodeURI encodeURIComponent decodeURI decodeURIComponent`);

const MEMBERS = new Map([
  ['Math', new Set(Object.getOwnPropertyNames(Math).filter((name) => name !== 'random'))],
  ['JSON', words('parse stringify')],
  ['Array', words('from isArray of')],
  ['Object', words('entries fromEntries groupBy hasOwn is keys values')],
  ['String', words('fromCharCode fromCodePoint raw')],
  ['Number', words('isFinite isInteger isNaN isSafeInteger parseFloat parseInt EPSILON MAX_SAFE_INTEGER')],
]);

/** As in `list.filter(Boolean)`. */
const TAKE_CALLBACKS = words('map flatMap filter find some every');

/** Properties that lead to the global object or the call stack, or that answer by locale or time zone. */
const LEAKS = new RegExp(
  '^(constructor|prototype|__.*__|callee|caller|arguments|stack|call|apply|bind|toLocale.*|localeCompare|' +
    'to(Date|Time)String|getTimezoneOffset|[gs]et(FullYear|Year|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds))$',
);

const REFUSED = words('Super MetaProperty ImportExpression ClassExpression ClassDeclaration');
const ARITHMETIC = words('- * / % ** | & ^ << >> >>> ~');

/** The part of eslint-scope that is used here. */
interface Scopes {
  analyze(
    program: AnyNode,
    options: { ecmaVersion: number; sourceType: 'module' },
  ): { scopes: { block: AnyNode; type: string; through: { identifier: AnyNode & { name: string } }[] }[] };
}

const load = createRequire(import.meta.url);

function parse(text: string): { program: AnyNode; fn: AnyNode } | undefined {
  const acorn = load('acorn') as typeof import('acorn');
  // The text of a method is no expression by itself.
  for (const code of [`(${text})`, `({${text}})`]) {
    try {
      const program = acorn.parse(code, { ecmaVersion: 2024, sourceType: 'module', ranges: true });
      const fn = [...parentsIn(program).keys()].find(({ type, end }) => /Function/.test(type) && end > text.length);
      return fn && { program, fn };
    } catch {}
  }
  return undefined;
}

/** Every node below `root`, the outer ones first, with its parent. */
function parentsIn(root: AnyNode): Map<AnyNode, AnyNode> {
  const parents = new Map([[root, root]]);
  for (const node of parents.keys())
    for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') parents.set(child, node);
  return parents;
}

/** A key that is worked out could spell any property, unless it is sure to be a number. */
function isSafeKey(key: Expression | PrivateIdentifier, computed: boolean): boolean {
  if (key.type === 'Literal') return !key.regex && !LEAKS.test(String(key.value));
  if (key.type === 'Identifier') return !computed && !LEAKS.test(key.name);
  return (key.type === 'BinaryExpression' || key.type === 'UnaryExpression') && ARITHMETIC.has(key.operator);
}

/** A property that is written could keep something from one call for the next. */
function isWritten(node: AnyNode, parents: Map<AnyNode, AnyNode>): boolean {
  const parent = parents.get(node) as AnyNode;
  if (/^(Assignment(Expression|Pattern)|For(In|Of)Statement)$/.test(parent.type))
    return (parent as { left: AnyNode }).left === node;
  if (parent.type === 'Property') return parent.value === node && parents.get(parent)?.type === 'ObjectPattern';
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent.type === 'ChainExpression') return isWritten(parent, parents);
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
}

function isSafe(node: AnyNode, parents: Map<AnyNode, AnyNode>): boolean {
  if (node.type === 'MemberExpression') return isSafeKey(node.property, node.computed) && !isWritten(node, parents);
  if (node.type === 'ObjectPattern')
    return node.properties.every((part) => part.type === 'RestElement' || isSafeKey(part.key, part.computed));
  if (node.type === 'Identifier') return node.name !== 'eval';
  return !REFUSED.has(node.type);
}

const memberName = (node: AnyNode): string =>
  node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier' ? node.property.name : '';

function isSafeGlobal(node: AnyNode & { name: string }, parent: AnyNode): boolean {
  if (CONSTANTS.has(node.name)) return true;
  if (parent.type === 'MemberExpression') return MEMBERS.get(node.name)?.has(memberName(parent)) ?? false;
  if (!CALLABLE.has(node.name) || (parent.type !== 'CallExpression' && parent.type !== 'NewExpression')) return false;
  return parent.callee === node || TAKE_CALLBACKS.has(memberName(parent.callee));
}

/** The globals that the function with this text names, with `this` if it uses its own. Nothing if it might reach anything else. */
export function globalsNamedBy(text: string): string[] | undefined {
  const { program, fn } = parse(text) ?? {};
  if (!program || !fn) return undefined;
  const parents = parentsIn(fn);
  if (![...parents.keys()].every((node) => isSafe(node, parents))) return undefined;
  const { scopes } = (load('eslint-scope') as Scopes).analyze(program, { ecmaVersion: 2024, sourceType: 'module' });
  // Its own name is among these: the name may have been given to another function since.
  const free = scopes.find(({ block, type }) => block === fn && type === 'function')?.through;
  const names = free?.map(({ identifier }) => identifier);
  if (!names?.every((node) => isSafeGlobal(node, parents.get(node) as AnyNode))) return undefined;
  const ownName = fn.type === 'FunctionExpression' ? fn.id?.name : undefined;
  const usesThis = [...parents.keys()].some(({ type }) => type === 'ThisExpression');
  if (names.some(({ name }) => name === ownName) || (usesThis && fn.type !== 'FunctionExpression')) return undefined;
  return [...names.map(({ name }) => name), ...(usesThis ? ['this'] : [])];
}
