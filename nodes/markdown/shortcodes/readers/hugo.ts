/** Hugo's `{{< name arg >}}` and `{{% name %}}`. */
import { insideTag, isOn, readArguments, textIn } from '../arguments.js';
import type { Reader } from '../scanner.js';
import { addTemplate, codeBetween, dropComment, placeTag, writeLink } from '../tags.js';

const END = String.raw`[>%]\}\}`;
const ESCAPED = /\{\{([<%])\/\*([\s\S]{0,2000}?)\*\/([>%])\}\}/g;

const closingTag = (name: string): string => String.raw`\{\{[<%]\s*/\s*${name.replaceAll('.', '\\.')}\s*${END}`;

export const hugo: Reader = {
  sign: /\{\{[<%]/,
  comment: new RegExp(String.raw`\{\{[<%]\s*comment\s*${END}[^]{0,50000}?${closingTag('comment')}`, 'y'),
  inline: [
    {
      pattern: new RegExp(ESCAPED.source, 'y'),
      read: ([, start, inside = '', end], scanner) =>
        scanner.write(`{{${start}${inside}${end}}}`.replace(/[!-/:-@[-`{-~]/g, '\\$&')),
    },
    {
      pattern: new RegExp(String.raw`\{\{[<%]\s*/\s*([\w./-]+)\s*${END}`, 'y'),
      read: ([, name = ''], scanner) => !scanner.isRaw && scanner.close(closingTag(name)),
    },
    {
      pattern: new RegExp(String.raw`\{\{[<%]\s*(\w[\w.-]*(?:/[\w.-]+)*)(?![\w.-])(${insideTag(END)})(/?)${END}`, 'y'),
      read([, name = '', inside = '', closesItself], scanner) {
        if (scanner.isRaw) return false;
        const call = { name, ...readArguments(inside) };
        const [first, second = ''] = call.unnamed;
        const end = closesItself ? undefined : closingTag(name);
        if (name === 'comment') return end && dropComment(scanner, end, '{{< /comment >}}');
        const kind = scanner.page.kindOf(call);
        if (kind !== 'template') {
          const target = /^(rel)?ref$/.test(name) ? textIn(first, call.args.path) : undefined;
          if (target !== undefined) return writeLink(scanner, `{{< ${name} >}}`, target);
          const code = name === 'highlight' && end ? scanner.input.takeUntil(end) : undefined;
          if (code !== undefined && (isOn(call.args.hl_inline) || /hl_inline=true/i.test(second)))
            return scanner.write(`\`\` ${code} \`\``);
          if (code !== undefined)
            return scanner.code({ info: `${first ?? ''} ${second}`.trim(), lines: codeBetween(code) });
          const value =
            name === 'param' && (scanner.page.variable(`page.${first}`) ?? scanner.page.variable(`site.${first}`));
          if (typeof value === 'string' || typeof value === 'number')
            return scanner.single({ name: 'plain:text', args: { text: String(value) } });
        }
        return kind ? placeTag(scanner, call, end) : scanner.leave(`The shortcode {{< ${name} >}}`, addTemplate(name));
      },
    },
  ],
  code: (text) => text.replace(ESCAPED, '{{$1$2$3}}'),
};
