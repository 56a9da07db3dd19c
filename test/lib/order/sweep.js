/** Builds the starter with one of its nodes in another place. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildTree, merge, metal, source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { transformSync } from 'esbuild';
import { ROOT } from '../../support/project.js';

/** The starter's folder of pages and its steps, as its Brocfile has them for production. */
function readStarter() {
  const chain = (folder, steps) => ({
    folder,
    steps,
    pipe: (feature, ...args) => chain(folder, [...steps, { name: feature.name, feature, args }]),
  });
  const merging = (...others) =>
    Object.defineProperty((input) => merge([input, ...others]), 'name', { value: 'merge' });
  const recording = {
    metal,
    source: (folder) => chain(folder, []),
    merge: ([first, ...others]) => first.pipe(merging(...others)),
  };
  const { code } = transformSync(readFileSync(join(ROOT, 'Brocfile.ts'), 'utf8'), { loader: 'ts', format: 'cjs' });
  const module = {};
  new Function('module', 'require', code)(module, (name) => (name === 'brocsmith' ? recording : nodes));
  const starter = module.exports.default({ env: 'production' });
  // Highlighting takes longer than all the rest, and has nothing to do with order.
  starter.steps.find(({ name }) => name === 'markdown').args[0].highlight = false;
  return starter;
}

const { folder, steps } = readStarter();

/** Each node in each other place, with the nodes that it has `passed` on its way there, the nearest first. */
export const MOVES = steps.flatMap((step, from) =>
  steps.flatMap((_, to) => {
    if (to === from || step.name === 'merge') return [];
    const passed = (to > from ? steps.slice(from + 1, to + 1) : steps.slice(to, from).reverse()).map(
      ({ name }) => name,
    );
    const way = to > from ? 'after' : 'before';
    const order = steps.toSpliced(from, 1).toSpliced(to, 0, step);
    return { title: `${step.name} ${way} ${passed.at(-1)}`, name: step.name, way, passed, order };
  }),
);

/** Resolves to the `files`, unless the build fails, and to all that it `said`. */
export async function buildStarter(order = steps, options = {}) {
  try {
    const root = order.reduce((node, { feature, args }) => node.pipe(feature, ...args), source(folder));
    const { files, warnings } = await buildTree(root, { cwd: ROOT, ...options });
    return { files: { ...files }, said: warnings.map(({ node, message }) => `${node}: ${message}`) };
  } catch (error) {
    return { said: [error, ...(error.warnings ?? [])].map(({ node, message }) => `${node}: ${message}`) };
  }
}
