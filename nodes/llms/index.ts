import { feature, metal, type OptionsOf } from 'brocsmith';
import { HTML } from '../shared/html/index.js';

const OPTIONS = {
  /** The pages to copy and list. By default all HTML. */
  pattern: 'glob',
  /** CSS selectors for further parts of a page to leave out. */
  excludeSelectors: 'strings',
} as const;

/** The options of {@link llms}. */
export interface LlmsOptions extends OptionsOf<typeof OPTIONS> {}

/**
 * Writes a Markdown copy of each published page, and `llms.txt`, which lists them. It goes on the finished site.
 *
 * A copy has no comments, hidden elements, scripts, navigation or footers.
 */
export const llms = feature('llms', OPTIONS, (input, options: LlmsOptions) => {
  const { pattern = HTML, excludeSelectors = [] } = options;
  return metal(input, async (_files, ctx) => (await import('./list.js')).addCopies(ctx, pattern, excludeSelectors), {
    name: 'llms',
    needs: 'whole',
    writes: { adds: ['llms.txt', '**/*.{html,htm}.md'] },
  });
});
