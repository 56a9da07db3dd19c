import { checkOptions, feature, type Input, metal, type Node, type Pattern, refuse } from 'brocsmith';

/** Removes the files that match. */
export const ignore = feature('ignore', (input: Input, patterns: Pattern): Node => {
  checkOptions('ignore', { patterns }, { patterns: 'glob' });
  if (patterns === undefined) refuse('ignore', "ignore takes a glob or a list of globs, such as ['templates/**'].");
  return metal(input, (_files, ctx) => ctx.each(patterns, () => null), { name: 'ignore' });
});
