import { checkOptions, type Data, type Input, matcher, metal, type Node, type Pattern, refuse } from 'brocsmith';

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
  const compiled = rules.map((rule: FileMetadataRule) => {
    checkOptions('fileMetadata', rule, { pattern: 'glob', metadata: 'object', preserve: 'boolean' });
    if (rule.pattern === undefined || rule.metadata === undefined) refuse('fileMetadata', usage);
    return { ...rule, matches: matcher(rule.pattern) };
  });
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**', (file) => {
        const changes = new Map<string, unknown>();
        for (const { matches, metadata, preserve } of compiled) {
          if (!matches(file.path)) continue;
          for (const [key, value] of Object.entries(metadata)) {
            if (!preserve || !(changes.has(key) || Object.hasOwn(file.meta, key))) changes.set(key, value);
          }
        }
        return changes.size > 0 ? { meta: Object.fromEntries(changes) } : undefined;
      }),
    { name: 'fileMetadata', cacheKey: rules },
  );
}
