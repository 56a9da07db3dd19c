import { showValue } from '../errors/show-value.js';
import type { Pattern } from '../tree/glob.js';
import type { Callback, Context, File, FileResult, Loose, UserFunctions } from './context.js';
import { COMMON_OPTIONS, type MetalOptions, metal, wrapped } from './metal.js';
import type { Input, Inputs, Node } from './node.js';
import { checkOptions, refuse } from './options.js';

// biome-ignore lint/suspicious/noConfusingVoidType: a callback without `return` keeps the text
type NewText = string | undefined | void;

/** Gives a file's new text, or nothing to keep it. It may read anything through `ctx`, and write nothing. */
export type RewriteCallback<Meta = Loose, TreeData = Loose, Uses = Loose, Calls extends UserFunctions = Loose> = (
  text: string,
  file: File<Meta>,
  ctx: Context<Meta, TreeData, Uses, Calls>,
) => NewText | Promise<NewText>;

/** The options of {@link rewrite}. */
export interface RewriteOptions<Uses extends Inputs = Inputs, Calls extends UserFunctions = UserFunctions>
  extends Pick<MetalOptions<Uses, Calls>, keyof typeof COMMON_OPTIONS> {
  /** The files to rewrite. By default all that are text. */
  pattern?: Pattern;
  /** With `false` the new text is not kept in the cache, and is made again when needed. That suits quick work. */
  store?: boolean;
}

/** A byte-order mark may be all that tells a browser the encoding, unless a tag does. */
function hasNeededMark(file: File, text: string): boolean {
  return (
    !/<meta[^<>]+charset/i.test(text.slice(0, 1024)) && /^(efbbbf|fffe|feff)/.test(file.bytes.toString('hex', 0, 3))
  );
}

function toResult(file: File, text: NewText): FileResult {
  if (text === undefined || text === file.text) return undefined;
  if (typeof text !== 'string') throw new Error(`The callback gives text or nothing, not ${showValue(text)}.`);
  return { text: text[0] !== '\ufeff' && hasNeededMark(file, text) ? `\ufeff${text}` : text };
}

/** Makes a node that only replaces the text of files. Each file is rewritten when somebody needs it, on any thread. */
export function rewrite<
  Meta = Loose,
  TreeData = Loose,
  Uses extends Inputs = Inputs,
  Calls extends UserFunctions = UserFunctions,
>(
  input: Input<Meta, TreeData>,
  callback: RewriteCallback<Meta, TreeData, Uses, Calls>,
  options?: RewriteOptions<Uses, Calls>,
): Node<Meta, TreeData>;
export function rewrite(input: Input, callback: RewriteCallback, options: RewriteOptions = {}): Node {
  checkOptions('rewrite', options, {
    pattern: 'glob',
    store: 'boolean',
    ...COMMON_OPTIONS,
  });
  const { pattern = '**', store, name = 'rewrite', ...rest } = options;
  if (typeof callback !== 'function') refuse(name, `The callback must be a function, not ${showValue(callback)}.`);
  const rewriteFile = (file: File, ctx: Context): FileResult | Promise<FileResult> => {
    const text = file.isText ? callback(file.text, file, ctx) : undefined;
    return text instanceof Promise ? text.then((made) => toResult(file, made)) : toResult(file, text);
  };
  const wrapper: Callback = (_files, ctx) => ctx.each(pattern, (file) => rewriteFile(file, ctx));
  wrapped.set(wrapper, callback);
  return metal(input, wrapper, {
    ...rest,
    name,
    lazy: { pattern, text: true, store },
  });
}
