import { type Input, mergeNode, type Node } from './node.js';
import { checkOptions } from './options.js';

/** The options of {@link merge}. */
export interface MergeOptions {
  /** Let the later input win where two have different files at one path. */
  overwrite?: boolean;
}

/** One tree from many. Data merges deeply. */
export function merge(inputs: Input, options: MergeOptions = {}): Node {
  checkOptions('merge', options, { overwrite: 'boolean' });
  return mergeNode(Array.isArray(inputs) ? inputs : [inputs], options.overwrite ?? false, 'merge');
}
