import { showValue } from '../errors/show-value.js';
import { declaringUtf8 } from '../tree/declared-charset.js';
import type { Pattern } from '../tree/glob.js';
import { encodingOf } from '../tree/text.js';
import type { Callback, Context, File, FileResult } from './context.js';
import { metal } from './metal.js';
import { GraphNode, type Node } from './node.js';
import { checkOptions, refuse } from './options.js';

/** The options of {@link source}. */
export interface SourceOptions {
  /** Files and folders to leave out. */
  ignore?: Pattern;
  /**
   * Files to read although they are left out by default: secrets (`.env`, `.env.*`, `.npmrc`), the folders of editors and note
   * apps (`.vscode`, `.obsidian`, `.trash`) and backup copies (`.orig`, `.bak`, `.old`, conflicted copies).
   */
  keep?: Pattern;
  /**
   * With `false`, hidden files are left out too, but for `.well-known`, `.htaccess`, `.nojekyll`, `.domains` and `.assetsignore`.
   */
  dotfiles?: boolean;
  /** Give an empty tree, not an error, while the folder does not exist. */
  optional?: boolean;
  /** The encoding of the text files that are not UTF-8, such as `windows-1252` or `shift_jis`. They become UTF-8. */
  encoding?: string;
}

function inUtf8(file: File, encoding: string, ctx: Context): FileResult {
  // Without its mark, UTF-16 looks like a binary file.
  const isUtf16 = encoding.startsWith('utf-16');
  if (!file.isText && !isUtf16) return undefined;
  const { bytes } = file;
  // ISO-2022-JP is ASCII with escapes, and so is valid UTF-8.
  const mayBeUtf8 = encoding !== 'iso-2022-jp' || !bytes.includes(0x1b);
  if (mayBeUtf8 && encodingOf(bytes).startsWith('utf-')) return undefined;
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1.
  const decoder = new TextDecoder(encoding);
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  if (isUtf16 && /[^\P{Cc}\s]|\ufffd/u.test(text)) return undefined;
  const line = text.split(/\r\n?|\n/).findIndex((each) => each.includes('\ufffd')) + 1;
  if (line === 0) return { bytes: Buffer.from(declaringUtf8(file.path, text)) };
  return void ctx.warn(`This line is not ${encoding}, so the file keeps its bytes.`, { line });
}

function decoded(files: Node, label: string): Node {
  let encoding: string;
  try {
    encoding = new TextDecoder(label).encoding;
  } catch {
    refuse('source', `There is no encoding "${label}". Write a name such as shift_jis or windows-1251.`);
  }
  const decode: Callback = (_files, ctx) => ctx.each('**', (file) => inUtf8(file, encoding, ctx));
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
