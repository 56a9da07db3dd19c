import type { Reader } from '../scanner.js';
import { attributes } from './attributes.js';
import { codeBlocks } from './code-blocks.js';
import { definitions } from './definitions.js';
import { directives } from './directives.js';
import { gitbook } from './gitbook.js';
import { hugo } from './hugo.js';
import { jekyll } from './jekyll.js';
import { mdx } from './mdx.js';
import { mkdocs } from './mkdocs.js';
import { vitepress } from './vitepress.js';

/** In the order in which they are asked. */
export const READERS: readonly Reader[] = [
  directives,
  vitepress,
  mkdocs,
  definitions,
  hugo,
  gitbook,
  jekyll,
  attributes,
  mdx,
  codeBlocks,
];

/** Each sign starts at a character that is rare in prose, and looks behind for the rest. The search is then four times as quick. */
const ANY_SIGN = new RegExp(READERS.map(({ sign }) => sign.source).join('|'));

/** Whether any reader may have work on a page. The answer for most pages is no, and this is all that they pay. */
export const mayHaveShortcodes = (text: string, path: string): boolean => ANY_SIGN.test(text) || /\.mdx$/i.test(path);
