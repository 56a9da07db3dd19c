import { readdirSync, readFileSync } from 'node:fs';

// The engine is not public, and only the bundled one knows the nodes that `brocsmith` makes.
const bundle = new URL('../../build/lib/bundle/', import.meta.url);
const chunk = readdirSync(bundle).find((name) => /^var Engine = /m.test(readFileSync(new URL(name, bundle), 'utf8')));
const { Engine } = await import(new URL(chunk, bundle));

/**
 * Builds as `brocsmith build` does, without the cost of a process. Unlike `buildTree` it asks for no tree, so that
 * the output may be written from the cache and the record alone. Resolves to the warnings.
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
