import { type Input, metal, type Node, source } from 'brocsmith';
import { withFrontMatterRead } from './index.js';

/** Jekyll has `_includes` beside `_layouts`, and a name may be in both. They are the layouts' `partials/`. */
function withIncludes(directory: Input): Input {
  if (typeof directory !== 'string' || !/(^|[\\/])_layouts[\\/]?$/.test(directory)) return directory;
  const partials = metal(
    source(directory.replace(/_layouts[\\/]?$/, '_includes'), { optional: true }),
    (_files, ctx) => ctx.each('**', ({ path }) => ({ path: `partials/${path}` })),
    { name: 'includes', cacheKey: {} },
  );
  return [directory, partials];
}

/** A folder of templates as a node should use it: with front matter read, whatever the extension. */
export function templateTree(directory: Input): Node {
  return withFrontMatterRead(withIncludes(directory), { pattern: ['**', '!**/*.{json,yaml,yml,toml,css,js,ts}'] });
}
