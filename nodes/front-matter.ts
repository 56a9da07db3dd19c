import { checkOptions, type Input, metal, type Node, type Pattern } from 'brocsmith';
import { splitFrontMatter } from './reading/front-matter-block.js';

export interface FrontMatterOptions {
  /** The files to read. By default Markdown, HTML and templates, but not data or assets. */
  pattern?: Pattern;
}

const PAGES = '**/*.{md,markdown,html,htm,hbs,handlebars,njk,nunjucks,pug,jade,mustache,ejs,liquid}';

/** Moves front matter, YAML between `---` lines or TOML between `+++` lines, from the text into the metadata. */
export function frontMatter(input: Input, options: FrontMatterOptions = {}): Node {
  checkOptions('frontMatter', options, { pattern: 'glob' });
  const { pattern = PAGES } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        const split = file.isText && splitFrontMatter(file.text, (message, line) => ctx.warn(message, { line }));
        return split ? { text: split.body, meta: split.meta } : undefined;
      }),
    { name: 'frontMatter', cacheKey: { pattern } },
  );
}
