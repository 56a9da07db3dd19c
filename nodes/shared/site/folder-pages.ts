import type { TreeReader } from 'brocsmith';
import { PAGE_SOURCES } from './pages.js';

const EXTENSIONS = PAGE_SOURCES.slice(PAGE_SOURCES.indexOf('{') + 1, -1).split(',');
const STAND_INS = ['_index', 'README', 'Readme', 'ReadMe', 'readme'];
const NAMES = [
  ...[...EXTENSIONS, 'MD', 'HTML'].map((extension) => `index.${extension}`),
  ...STAND_INS.flatMap((name) => ['md', 'markdown', 'mdx', 'MD', 'html'].map((extension) => `${name}.${extension}`)),
];

/**
 * The files that could be the page of `folder`, which is empty or ends in `/`, the one with the best claim first. They are
 * looked up by name, since a list would depend on every file that comes or goes.
 */
export const folderPagesIn = (tree: TreeReader, folder: string): string[] =>
  NAMES.map((name) => folder + name).filter((path) => path in tree.files);
