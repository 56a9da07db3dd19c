export type { BroccoliNode } from './broccoli/protocol.js';
export { type Builder, buildTree, createBuilder } from './build/builder.js';
export type { BuildOptions } from './build/engine.js';
export type { BuildResult } from './build/result.js';
export type { NodeReport } from './build/station.js';
export { BuildError, type BuildErrorOptions, type Place, type Warning } from './errors/build-error.js';
export { didYouMean } from './errors/suggest.js';
export { branch } from './graph/branch.js';
export type {
  Callback,
  Context,
  Data,
  File,
  FileCallback,
  FileChange,
  FileResult,
  Files,
  FileTask,
  Page,
  TaskFunction,
  TreeReader,
} from './graph/context.js';
export { type MergeOptions, merge } from './graph/merge.js';
export { type MetalOptions, metal, metal as default } from './graph/metal.js';
export type { Input, Node } from './graph/node.js';
export { checkOptions, type OptionType, type OptionTypes, refuse } from './graph/options.js';
export { type SourceOptions, source } from './graph/source.js';
export type { MetalsmithInstance, MetalsmithPlugin } from './metalsmith/instance.js';
export {
  type MetalsmithNodeOptions,
  type MetalsmithOptions,
  type MetalsmithPlugins,
  metalsmith,
} from './metalsmith/node.js';
export { type ToMetalsmithOptions, toMetalsmith } from './metalsmith/to-metalsmith.js';
export { type ServedBuild, type ServeOptions, type Server, serve } from './server/index.js';
export type { Changes } from './tree/changes.js';
export { matcher, type Pattern } from './tree/glob.js';
export { urlOf } from './tree/path.js';
export { linkTo } from './tree/value.js';
