import { checkOptions, type Input, metal, type Node } from 'brocsmith';

/** The options of {@link drafts}. */
export interface DraftsOptions {
  /** Keep drafts, as for a preview. */
  include?: boolean;
}

/** Removes every file whose metadata has `draft: true`. */
export function drafts(input: Input, options: DraftsOptions = {}): Node {
  checkOptions('drafts', options, { include: 'boolean' });
  const { include = false } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**', (file) => {
        const { draft } = file.meta;
        if (typeof draft === 'string' && /^(true|yes|on)$/i.test(draft)) {
          ctx.warn(`The page is built, since "${draft}" is text. Write draft: true to hold it back.`, { key: 'draft' });
        }
        return draft === true && !include ? null : undefined;
      }),
    { name: 'drafts', cacheKey: { include } },
  );
}
