/** Our own spelling, `:::name[Title]{key=value}` and `::name{…}`, and `:name[text]{…}` in a sentence. It is also that of VitePress, Docusaurus and Starlight. */
import { readAttributes } from '../arguments.js';
import type { Call } from '../call.js';
import type { Reader } from '../scanner.js';
import { addTemplate } from '../tags.js';

const NAME = String.raw`(\p{L}[\p{L}\p{N}_-]*)`;
const LABEL = String.raw`(?:\[((?:[^[\]\n]|\[[^[\]\n]*\])*)\])?`;
const ATTRIBUTES = String.raw`(?:[ \t]?\{((?:"(?:[^"\\\n]|\\.)*"|[^"{}\n])*)\})?`;
const KEYS = Array.from({ length: 20 }, (_, count) => ':'.repeat(count + 3));

function callOf([, , name = '', label, attributes = '', rest = '']: RegExpExecArray): Call {
  // VitePress has the attributes after the title.
  const [, words, last = ''] = /^(.*?)(?:(?<!\S)\{(open|[.#][^{}]*)\})?$/.exec(rest.trim()) ?? [];
  const title = label ?? words?.trim();
  const args = { ...(title && { title }), ...readAttributes(`${attributes} ${last}`) };
  return { name, args, hasMarkdownTitle: Boolean(title) && args.title === title, isDirective: true };
}

export const directives: Reader = {
  sign: /:::|::[^\s\d](?<![^\s>]...)|:[a-z][\w-]{0,40}[[{]/,
  lines: [
    {
      pattern: new RegExp(String.raw`(:{3,22})[ \t]*${NAME}${LABEL}${ATTRIBUTES}((?:[ \t].*)?)$`, 'muy'),
      read(match, scanner) {
        const [call, key] = [callOf(match), match[1]];
        const isKnown = scanner.page.kindOf(call) !== undefined;
        const unclosed = `The block :::${call.name}`;
        scanner.open(isKnown ? call : undefined, { needs: undefined, key, unclosed: isKnown ? unclosed : undefined });
        return isKnown || scanner.leave(`The shortcode :::${call.name}`, addTemplate(call.name));
      },
    },
    {
      pattern: /(:{3,22})[ \t]*$/my,
      // A longer line closes the block of its own length, or else a shorter one.
      read: ([, colons = ''], scanner) => scanner.close(...KEYS.slice(0, colons.length - 2).reverse()),
    },
    {
      pattern: /:{3,22}[ \t]*\{.*$/my,
      read: (_match, scanner) => scanner.leave('The block ::: {…}', 'Write it as :::name{…}.'),
    },
    {
      pattern: new RegExp(String.raw`(::)${NAME}${LABEL}${ATTRIBUTES}[ \t]*$`, 'muy'),
      read(match, scanner) {
        const call = callOf(match);
        if (scanner.page.kindOf(call)) return scanner.single(call, true);
        // Alone on a line, `::before` is more likely a word about CSS.
        return (
          !/^::(before|after)\s*$/.test(match[0]) &&
          scanner.leave(`The shortcode ::${call.name}`, addTemplate(call.name))
        );
      },
    },
  ],
  inline: [
    {
      pattern: new RegExp(String.raw`(?<![\p{L}\p{N}:]):(?=[a-z][\w-]{0,40}[[{])${NAME}${LABEL}${ATTRIBUTES}`, 'uy'),
      read([, name = '', label, attributes = ''], scanner) {
        const call = { name, args: readAttributes(attributes), isDirective: true };
        if (scanner.page.kindOf(call) !== 'template' && name !== 'badge')
          return attributes.includes('=') && scanner.leave(`The shortcode :${name}`, addTemplate(name));
        if (label === undefined) return scanner.single(call);
        scanner.open(call, { needs: undefined, key: ']', isInline: true });
        scanner.write(label);
        return scanner.close(']');
      },
    },
  ],
};
