import { Engine } from '../../build/lib/engine/engine.js';

/**
 * Builds as `brocsmith build` does, without the cost of a process. Unlike `buildTree` it asks for no tree, so that
 * only what has changed is loaded from the cache. Resolves to the warnings.
 */
export async function buildAsCommand(root, options) {
  const engine = new Engine(root, options);
  try {
    const { warnings } = await engine.build();
    return warnings.map(({ line, ...warning }) => (line === undefined ? warning : { ...warning, line }));
  } finally {
    await engine.close();
  }
}

const hooks = new Set();
const { build } = Engine.prototype;
Engine.prototype.build = function (request = {}) {
  const wrap = (inner, hook) => (given) => hook(this, given, inner);
  return [...hooks].reduce(wrap, (given) => build.call(this, given))(request);
};

/** Has every build go through `hook(engine, request, build)`, until the function that it returns is called. */
export function aroundBuilds(hook) {
  hooks.add(hook);
  return () => hooks.delete(hook);
}
