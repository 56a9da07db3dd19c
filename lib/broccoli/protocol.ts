/** The interface between Broccoli's builder and its nodes. */
import type { Data } from '../graph/context.js';

/** A Broccoli plugin instance, or a folder from broccoli-source. */
export interface BroccoliNode {
  /** The features of Broccoli's node interface that it supports. For builders to read. */
  readonly __broccoliFeatures__: Data;
  /** Describes the node to a builder that has these features. For builders to call. */
  // biome-ignore lint/suspicious/noExplicitAny: must fit the types of broccoli-node-api without depending on them
  __broccoliGetInfo__(builderFeatures?: any): any;
}

/** In the order in which Broccoli gained them. A node that lacks one is taken to lack all later ones. */
export const FEATURES: Readonly<Record<string, boolean>> = Object.freeze({
  persistentOutputFlag: true,
  sourceDirectories: true,
  needsCacheFlag: true,
  volatileFlag: true,
  trackInputChangesFlag: true,
});

export interface Folders {
  inputPaths: string[];
  outputPath: string;
  cachePath?: string;
}

export interface CallbackObject {
  build(changes?: { changedNodes: boolean[] }): unknown;
}

interface CommonInfo {
  name: string;
  annotation?: string | null;
  instantiationStack?: string;
}

export interface SourceInfo extends CommonInfo {
  nodeType: 'source';
  sourceDirectory: string;
}

export interface TransformInfo extends CommonInfo {
  nodeType: 'transform';
  inputNodes: unknown[];
  setup(features: typeof FEATURES, folders: Folders): void;
  getCallbackObject(): CallbackObject;
  persistentOutput: boolean;
  needsCache: boolean;
  volatile: boolean;
  trackInputChanges: boolean;
}

/** The defaults for a node that is older than a feature. */
const BEFORE_FEATURE: Record<string, Partial<TransformInfo>> = {
  persistentOutputFlag: { persistentOutput: false },
  sourceDirectories: { nodeType: 'transform' },
  needsCacheFlag: { needsCache: true },
  volatileFlag: { volatile: false },
  trackInputChangesFlag: { trackInputChanges: false },
};

/** True of our own nodes too. */
export function isBroccoliNode(value: unknown): value is BroccoliNode {
  return typeof (value as Partial<BroccoliNode> | undefined)?.__broccoliGetInfo__ === 'function';
}

export function infoOf(node: BroccoliNode): SourceInfo | TransformInfo {
  const given = node.__broccoliGetInfo__(FEATURES);
  if (given.nodeType === 'source') return given;
  const names = Object.keys(FEATURES);
  const lacking = names.findIndex((name) => !node.__broccoliFeatures__?.[name]);
  const assumed = lacking < 0 ? [] : names.slice(lacking).map((name) => BEFORE_FEATURE[name]);
  return Object.create(given, Object.getOwnPropertyDescriptors(Object.assign({}, ...assumed)));
}
