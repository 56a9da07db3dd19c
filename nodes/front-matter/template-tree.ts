import type { Input, Node } from 'brocsmith';
import { frontMatter } from './index.js';

/** A folder of templates as a node should use it: with front matter read, whatever the extension. */
export function templateTree(directory: Input): Node {
  return frontMatter(directory, { pattern: ['**', '!**/*.{json,yaml,yml,toml,css,js,ts}'] });
}
