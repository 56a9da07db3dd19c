import { checkOptions, type Input, metal, type Node, type Pattern } from 'brocsmith';
import { HTML } from '../shared/html/index.js';

/** The options of {@link llms}. */
export interface LlmsOptions {
  /** The pages to copy and list. By default all HTML. */
  pattern?: Pattern;
  /** CSS selectors for further parts of a page to leave out. */
  excludeSelectors?: readonly string[];
}

/** Writes a Markdown copy of each published page, and `llms.txt`, which lists them. It goes on the finished site. */
export function llms(input: Input, options: LlmsOptions = {}): Node {
  checkOptions('llms', options, { pattern: 'glob', excludeSelectors: 'strings' });
  const { pattern = HTML, excludeSelectors = [] } = options;
  return metal(input, async (_files, ctx) => (await import('./list.js')).addCopies(ctx, pattern, excludeSelectors), {
    name: 'llms',
    needs: 'whole',
    writes: { adds: ['llms.txt', '**/*.{html,htm}.md'] },
    cacheKey: { pattern, excludeSelectors },
  });
}
