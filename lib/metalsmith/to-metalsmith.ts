import { showValue } from '../errors/show-value.js';
import type { Input, Node } from '../graph/node.js';
import { checkOptions, refuse } from '../graph/options.js';
import type { MetalsmithPlugin } from './instance.js';

/** The options of {@link toMetalsmith}. */
export interface ToMetalsmithOptions {
  /** The folder, from Metalsmith's directory, in which results last from build to build. There is none without it. */
  cacheDir?: string;
}

/**
 * Makes a Metalsmith plugin from our nodes: `.use(toMetalsmith((pages) => pages.pipe(search)))`. Files stay the same objects
 * through renames and edits, so collections made earlier remain right. A page that a node stores, as `collections` does, becomes
 * that file object, without `url`.
 */
export function toMetalsmith(pipeline: (node: Node) => Input, options: ToMetalsmithOptions = {}): MetalsmithPlugin {
  if (typeof pipeline !== 'function')
    refuse('toMetalsmith', `It takes a function such as (pages) => pages.pipe(markdown), not ${showValue(pipeline)}.`);
  checkOptions('toMetalsmith', options, { cacheDir: 'string' });
  return async function brocsmith(files, smith) {
    await (await import('./guest.js')).runPipeline(pipeline, files, smith, options.cacheDir);
  };
}
