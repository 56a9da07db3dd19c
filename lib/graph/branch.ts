import type { Pattern } from '../tree/glob.js';
import { GraphNode, type Input, type Node, toNode } from './node.js';
import { checkOptions, refuse } from './options.js';

/**
 * Sends the matching files through a pipeline of their own, and puts the result back among the others. Inside it,
 * collections and other stored pages still reach the files that were left out.
 */
export function branch(input: Input, pattern: Pattern, pipeline: (node: Node) => Input): Node {
  checkOptions('branch', { pattern, pipeline }, { pattern: 'glob', pipeline: 'function' });
  if (pattern === undefined || pipeline === undefined) {
    refuse('branch', "branch takes a pattern and a function: .pipe(branch, 'posts/**', (posts) => posts.pipe(…)).");
  }
  const split = new GraphNode(`branch ${pattern}`, [toNode(input, 'branch')], {
    kind: 'split',
    pattern: structuredClone(pattern),
  });
  const made = pipeline(split);
  if (made === undefined) refuse('branch', 'The function must return the last node of its pipeline.');
  return new GraphNode('rejoin', [split, toNode(made, 'branch')], { kind: 'rejoin' });
}
