/** `{ .class #id key=value }` after a heading, a link or an image, and kramdown's `{: .class }` beside any block. */
import { readAttributes } from '../arguments.js';
import type { Reader } from '../scanner.js';

const ONE = String.raw`(?:[.#][\p{L}_][\p{L}\p{M}\p{N}_:.-]*|[\w-]+=(?:"[^"\n]*"|'[^'\n]*'|[^\s"'{}]+))`;
const LIST = String.raw`\{(:?) *(${ONE}(?: +(?:${ONE}|[a-z-]+)){0,30}) *\}`;
/** The headings read this by themselves. */
const ONLY_ID = /^\{:? ?#[^\s}]+ ?\}\s*$/;

export const attributes: Reader = {
  sign: /\{(?::| *[.#]|(?<=[)\]]\{))/,
  lines: [
    {
      pattern: new RegExp(`(?=\\{:|\\{ *[.#])${LIST} *$`, 'muy'),
      read([typed, , list = ''], scanner) {
        if (ONLY_ID.test(typed) && !scanner.inParagraph) return false;
        const isAbove = scanner.input.peek(/(?<=(?:^|\n[ \t>]*\n).*)\n[ \t>]*[^\s>]/y) !== null;
        return scanner.single(
          { name: isAbove ? 'attributes:above' : 'attributes:below', args: readAttributes(list) },
          true,
        );
      },
    },
    {
      pattern: /\{:(toc|:\w+)[^}\n]*\}/y,
      read: ([, name], scanner) => scanner.leave(`kramdown's {:${name}}`, 'Remove it.'),
    },
  ],
  inline: [
    {
      pattern: new RegExp(`${LIST}`, 'muy'),
      read([typed, colon, list = ''], scanner) {
        const { line, input } = scanner;
        const args = readAttributes(list);
        const endsHeading = /^\s*#{1,6}\s/.test(line) && /^[ #]*$/.test(input.restOfLine());
        if (/[)\]]$/.test(line) && !(endsHeading && ONLY_ID.test(typed)))
          return scanner.single({ name: 'attributes:inline', args, unnamed: [typed] });
        if (endsHeading && !ONLY_ID.test(typed) && (colon || args.id || args.class)) {
          const { id, ...others } = args;
          scanner.line = line.trimEnd();
          scanner.single({ name: 'attributes:heading', args: others });
          return scanner.write(id ? ` {#${id}}` : '');
        }
        if (colon && /[*_`]$/.test(line)) return scanner.single({ name: 'attributes:inline', args, unnamed: [typed] });
        const isLeft = colon && !endsHeading && !ONLY_ID.test(typed);
        return isLeft ? scanner.leave('A list of attributes, {: …},', 'Put it on the line below its block.') : false;
      },
    },
  ],
};
