import { showValue } from '../errors/show-value.js';
import { encodingNamed } from '../tree/code-pages.js';
import type { Pattern } from '../tree/glob.js';
import { toUtf8 } from '../tree/text.js';
import type { Callback } from './context.js';
import { metal } from './metal.js';
import { GraphNode, type Node } from './node.js';
import { checkOptions, refuse } from './options.js';

/** The options of {@link source}. */
export interface SourceOptions {
  /** Files and folders to leave out. */
  ignore?: Pattern;
  /** Files to read although they are left out by default, such as `.env.example`. */
  keep?: Pattern;
  /** With `false`, hidden files are left out too, but for those that hosts need, such as `.well-known/`. */
  dotfiles?: boolean;
  /** Give an empty tree, not an error, while the folder does not exist. */
  optional?: boolean;
  /** The code page that the folder was saved in, such as `shift_jis`. Its text becomes UTF-8. */
  encoding?: string;
}

function decoded(files: Node, label: string): Node {
  const encoding = encodingNamed(label);
  if (!encoding) refuse('source', `There is no encoding "${label}". Write a name such as shift_jis or windows-1251.`);
  const decode: Callback = (_files, ctx) =>
    ctx.each('**', (file) => {
      // UTF-16 without its mark does not look like text.
      if (!file.isText && !encoding.startsWith('utf-16')) return undefined;
      const { bytes: given } = file;
      const { bytes, warning } = toUtf8(file.path, given, encoding);
      if (warning) ctx.warn(warning.message, { line: warning.line });
      return bytes === given ? undefined : { bytes };
    });
  return metal(files, decode, { name: `decode ${encoding}`, cacheKey: { encoding } });
}

/** A folder as a node. The path of a file gives a tree of that one file. */
export function source(dir: string, options: SourceOptions = {}): Node {
  checkOptions('source', options, {
    ignore: 'glob',
    keep: 'glob',
    dotfiles: 'boolean',
    optional: 'boolean',
    encoding: 'string',
  });
  if (typeof dir !== 'string' || dir === '') refuse('source', `The folder must be a path, not ${showValue(dir)}.`);
  const { ignore, keep, dotfiles, optional = false } = structuredClone({ ...options });
  const files = new GraphNode(`source ${dir}`, [], { kind: 'source', path: dir, ignore, keep, dotfiles, optional });
  return options.encoding === undefined ? files : decoded(files, options.encoding);
}
