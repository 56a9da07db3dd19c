/** What the spellings with an opening and a closing tag share: Hugo's, Liquid's and MDX's. */
import { isBlock } from './built-in.js';
import type { Call } from './call.js';
import { dedented, widthOf } from './margins.js';
import type { Scanner } from './scanner.js';

/** The way out of the warning about a shortcode that has no template. */
export const addTemplate = (name: string): string =>
  `Add a template "${name}" to the folder of shortcodes, or put a backslash before the tag.`;

/** Places a call. It has a body if `end`, the source of an expression for its closing tag, is still to come. */
export function placeTag(scanner: Scanner, call: Call, end: string | undefined, mayBeIndented = true): void {
  const { input } = scanner;
  const at = end === undefined ? -1 : input.find(end);
  const isAlwaysBlock = isBlock(call.name) && scanner.page.kindOf(call) === 'built-in';
  if (at < 0) {
    scanner.single(call, isAlwaysBlock);
    return;
  }
  const spansLines = scanner.line.trim() === '' && at > input.at + input.restOfLine().length;
  const dedent = mayBeIndented && scanner.standsAlone ? 'first' : undefined;
  scanner.open(call, { needs: undefined, key: end, dedent, isInline: !isAlwaysBlock && !spansLines });
}

/** Drops all up to the closing tag of a comment. Without one there is no telling how much is to stay hidden. */
export function dropComment(scanner: Scanner, end: string, shown: string): void {
  if (scanner.input.takeUntil(end) === undefined) scanner.fail(`This comment has no end. Close it with ${shown}.`);
}

/** The lines of code between two tags, without the margin that they share. */
export function codeBetween(text: string): string[] {
  const isQuoted = /\n[ \t]*>[ \t>]*$/.test(text);
  const plain = isQuoted ? text.replace(/\n[ \t]*(?:> ?)+/g, '\n') : text;
  const lines = plain
    .replace(/^[ \t]*\n/, '')
    .trimEnd()
    .split('\n');
  const width = lines.reduce((least, line) => (line.trim() ? Math.min(least, widthOf(line)) : least), Infinity);
  return lines.map((line) => dedented(line, width === Infinity ? 0 : width));
}

/** Writes the URL of the page that a tag names. One that is not found keeps its name, for `links` and `checkLinks`. */
export function writeLink(scanner: Scanner, tag: string, target: string): void {
  const [, name = '', fragment = ''] = /^([^#]*)(.*)$/s.exec(target) ?? [];
  const found = name === '' ? '' : scanner.page.linkTo(name);
  if (found === undefined) scanner.leave(`The page "${name}" of ${tag}`, 'Correct its name.', 'is not there');
  const url = found ?? `/${name.replace(/^\//, '')}`;
  scanner.write(
    (url + fragment).replace(/[\s()<>"]/g, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, '0')}`),
  );
}
