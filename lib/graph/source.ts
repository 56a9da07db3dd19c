import { showValue } from '../errors/show-value.js';
import type { Pattern } from '../tree/glob.js';
import { type Node, sourceNode } from './node.js';
import { checkOptions, refuse } from './options.js';

/** The options of {@link source}. */
export interface SourceOptions {
  /** Files and folders to leave out. */
  ignore?: Pattern;
  /** Give an empty tree, not an error, while the folder does not exist. */
  optional?: boolean;
}

/** A folder as a node. The path of a file gives a tree of that one file. */
export function source(dir: string, options: SourceOptions = {}): Node {
  checkOptions('source', options, { ignore: 'glob', optional: 'boolean' });
  if (typeof dir !== 'string' || dir === '') refuse('source', `The folder must be a path, not ${showValue(dir)}.`);
  return sourceNode(dir, options.ignore, options.optional);
}
