import { load } from 'cheerio';
import { Project } from './project.js';

/** What takes long and has tests of its own is off. */
export const PLAIN = { title: 'Harbour', url: 'https://example.org/', highlight: false, cards: false, llms: false };

/** Builds `files` with a theme, in memory. `said` has each warning with its file. */
export async function buildTheme(theme, files, options) {
  const built = await new Project(files).build(theme({ ...PLAIN, ...options }));
  const said = built.warnings.map(({ path, message }) => `${path}: ${message}`);
  const all = (path, selector, attribute) => {
    const $ = load(built.files[path]);
    return [...$(selector)].map((each) => (attribute ? $(each).attr(attribute) : $(each).text().trim()));
  };
  return { files: built.files, said, all };
}

/** A page with everything that `markdown` has built in. */
export const SHORTCODES = [
  '---\ntitle: Shortcodes\nnavigation: false\n---',
  ':::warning[Mind the **tide**]\nIt turns at [noon](https://example.net/).\n:::',
  ':::details[More]\nFolded.\n:::',
  '::::tabs\n:::tab[npm]\n```js title="tide.js" {1} ins={2} del={3} showLineNumbers\n' +
    `const high = 1; // ${'water '.repeat(20)}\nconst low = "ebb";\nreturn;\n\`\`\`\n:::\n:::tab[pnpm]\nThe same.\n:::\n::::`,
  ':::steps\n1. Look.\n2. Wade.\n:::',
  'Neap\n: A small tide.',
].join('\n\n');
