/** Which nodes give their result to code that is not brocsmith's, for the option `beforeUserCode`. */
import type { GraphNode } from './node.js';

const handedOver = new WeakSet<GraphNode>();

/** The same node, as the root of a graph whose result goes on to another tool's plugins. */
export function forPlugins(root: GraphNode): GraphNode {
  const marked: GraphNode = Object.create(root);
  handedOver.add(marked);
  return marked;
}

const isUserCode = ({ recipe, site }: GraphNode): boolean =>
  recipe.kind === 'metal' && (recipe.isPlugin === true || site.caller !== undefined);

/** Gives each node of `root`'s graph in the form in which it runs there. */
export function formsIn(root: GraphNode): (node: GraphNode) => GraphNode {
  const all = new Set([root]);
  const read = new Set(handedOver.has(root) ? [root] : []);
  for (const node of all) for (const input of node.inputs) all.add(input);
  for (const node of all) if (isUserCode(node)) for (const input of node.inputs) read.add(input);
  for (const node of read) for (const input of node.inputs) read.add(input);
  return (node) => {
    const { recipe } = node;
    if (recipe.kind !== 'metal' || !recipe.beforeUserCode || !read.has(node)) return node;
    const cacheKey = (): string | undefined => recipe.cacheKey()?.concat(' before user code');
    return Object.create(node, { recipe: { value: { ...recipe, callback: recipe.beforeUserCode, cacheKey } } });
  };
}
