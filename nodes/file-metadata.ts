import { checkOptions, feature, type Input, metal, type Node, type OptionsOf, refuse } from 'brocsmith';

const RULE = {
  /** The files that the rule is for. */
  pattern: 'glob',
  /** The keys to set on each. */
  metadata: 'object',
  /** Leave alone the keys that a file already has, which makes `metadata` a set of defaults. */
  preserve: 'boolean',
} as const;

/** One rule of {@link fileMetadata}: which files get which metadata. */
export interface FileMetadataRule extends OptionsOf<typeof RULE, 'pattern' | 'metadata'> {}

/** Sets metadata on files by their paths. The rules apply in order. */
export const fileMetadata = feature('fileMetadata', (input: Input, rules: readonly FileMetadataRule[]): Node => {
  const usage = "fileMetadata takes a list of rules, such as [{ pattern: 'posts/**', metadata: { layout: 'post' } }].";
  if (!Array.isArray(rules)) refuse('fileMetadata', usage);
  for (const rule of rules) {
    checkOptions('fileMetadata', rule, RULE);
    if (rule.pattern === undefined || rule.metadata === undefined) refuse('fileMetadata', usage);
  }
  return metal(
    input,
    async (_files, ctx) => {
      // Each rule by its own pattern, so that the builder can tell when a later node makes the files that it is for.
      for (const { pattern, metadata, preserve } of rules) {
        await ctx.each(pattern, (file) => {
          const changes = Object.entries(metadata).filter(([key]) => !preserve || !Object.hasOwn(file.meta, key));
          return changes.length > 0 ? { meta: Object.fromEntries(changes) } : undefined;
        });
      }
    },
    { name: 'fileMetadata' },
  );
});
