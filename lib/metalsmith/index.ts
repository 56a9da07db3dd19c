export type { MetalsmithInstance, MetalsmithPlugin } from './instance.js';
export { type MetalsmithNodeOptions, type MetalsmithOptions, type MetalsmithPlugins, metalsmith } from './node.js';
export { type ToMetalsmithOptions, toMetalsmith } from './to-metalsmith.js';
