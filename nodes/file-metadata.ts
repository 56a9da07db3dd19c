import { checkOptions, type Data, type Input, metal, type Node, type Pattern, refuse } from 'brocsmith';

/** One rule of {@link fileMetadata}: which files get which metadata. */
export interface FileMetadataRule {
  /** The files that the rule is for. */
  pattern: Pattern;
  /** The keys to set on each. */
  metadata: Data;
  /** Leave alone the keys that a file already has, which makes `metadata` a set of defaults. */
  preserve?: boolean;
}

/** Sets metadata on files by their paths. The rules apply in order. */
export function fileMetadata(input: Input, rules: readonly FileMetadataRule[]): Node {
  const usage = "fileMetadata takes a list of rules, such as [{ pattern: 'posts/**', metadata: { layout: 'post' } }].";
  if (!Array.isArray(rules)) refuse('fileMetadata', usage);
  for (const rule of rules) {
    checkOptions<FileMetadataRule>('fileMetadata', rule, { pattern: 'glob', metadata: 'object', preserve: 'boolean' });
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
    { name: 'fileMetadata', cacheKey: rules },
  );
}
