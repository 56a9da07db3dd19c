import './broccoli/bridge.js';
import './metalsmith/bridge.js';

export type { BroccoliNode } from './broccoli/protocol.js';
export { type Builder, buildTree, createBuilder } from './engine/builder.js';
export type { BuildOptions } from './engine/engine.js';
export type { NodeReport } from './engine/node-state.js';
export type { BuildResult } from './engine/result.js';
export { BuildError, type BuildErrorOptions, type Place, type Warning } from './errors/build-error.js';
export { didYouMean } from './errors/suggest.js';
export { branch } from './graph/branch.js';
export type {
  Callback,
  Context,
  Data,
  Emitted,
  File,
  FileCallback,
  FileChange,
  FileResult,
  Files,
  FileTask,
  GatherCallback,
  GatheredFile,
  GatherFunction,
  GatherResult,
  Maker,
  Page,
  TaskFunction,
  TreeReader,
  UserFunction,
} from './graph/context.js';
export { feature } from './graph/feature.js';
export { onPurpose } from './graph/feature-call.js';
export type { LazyWork, Writes } from './graph/limits.js';
export { type MergeOptions, merge } from './graph/merge.js';
export { type MetalOptions, metal, metal as default } from './graph/metal.js';
export type { Input, Node } from './graph/node.js';
export { type Option, type OptionsOf, option } from './graph/option-table.js';
export { checkOptions, type OptionType, type OptionTypes, refuse } from './graph/options.js';
export { type RewriteCallback, type RewriteOptions, rewrite } from './graph/rewrite.js';
export { type SourceOptions, source } from './graph/source.js';
export type { MetalsmithInstance, MetalsmithPlugin } from './metalsmith/instance.js';
export {
  type MetalsmithNodeOptions,
  type MetalsmithOptions,
  type MetalsmithPlugins,
  metalsmith,
} from './metalsmith/node.js';
export { type ToMetalsmithOptions, toMetalsmith } from './metalsmith/to-metalsmith.js';
export { isSelfContained } from './modules/reach.js';
export { middleware, serve, watch } from './server/index.js';
export type {
  Middleware,
  MiddlewareOptions,
  ServedBuild,
  ServeOptions,
  Server,
  WatchedBuild,
  WatchOptions,
} from './server/options.js';
export { type Redirect, redirectRules } from './server/redirect-rules.js';
export type { Changes } from './tree/changes.js';
export { matcher, type Pattern } from './tree/glob.js';
export { urlOf } from './tree/path.js';
export { linkTo, plainCopy, readOnly } from './tree/value.js';
export { isZoneless, zoneless } from './tree/zoneless.js';
export type { Watching } from './watch/watching.js';
