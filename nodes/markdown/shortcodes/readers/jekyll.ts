/** Jekyll's own tags, and shortcodes in Liquid's spelling, as Eleventy has them. Other tags are left to `inPlace`. */
import { RAW_MARK } from '../../template-tags.js';
import { insideTag, readArguments } from '../arguments.js';
import type { Reader, Scanner } from '../scanner.js';
import { addTemplate, codeBetween, dropComment, placeTag, writeLink } from '../tags.js';

/** The source of an expression for the tag `name`. */
export const liquidTag = (name: string): string => String.raw`\{%-?\s*${name}\s*-?%\}`;

const RAW = new RegExp(
  String.raw`${liquidTag('raw')}\n?((?:(?!${liquidTag('raw')})[\s\S])*?)\n?${liquidTag('endraw')}`,
  'g',
);
/** The tags of Nunjucks and Liquid, which `inPlace` may yet render. */
const OF_ENGINES = new Set(
  `if elif elsif elseif else unless case when switch default for asyncEach asyncAll tablerow break continue cycle set assign
  capture increment decrement echo liquid include include_relative render layout import from extends block macro call filter
  verbatim`.split(/\s+/),
);
const RUN_THEM =
  "Set templateTags: true and put inPlace after markdown, with engine: 'liquid' for Jekyll's pages. To show the tag, put a backslash before it.";

/** Jekyll reads tags in code too, so its pages have `{% raw %}` around samples. Elsewhere that is a sample itself. */
const isJekylls = ({ page, input }: Scanner): boolean =>
  /(^|\/)(\d{4}-\d\d?-\d\d?-[^/]*$|_[a-z]+\/)/.test(page.source) ||
  input.find(String.raw`\{%-?\s*(?:link|post_url|highlight)\s`) >= 0;

/** What Jekyll prints for the expressions that its links are made of. */
function printed(expression: string, scanner: Scanner): string | undefined {
  if (/^site\.(baseurl|url)$/.test(expression) && scanner.input.peek(/\/|\{[{%]/y)) return '';
  const path = /^(["'])([^"'\s]*)\1\s*\|\s*(?:relative_url|absolute_url|prepend: site\.baseurl)$/.exec(expression)?.[2];
  return path?.replace(/^(?!\/|\w+:)/, '/');
}

export const jekyll: Reader = {
  sign: /\{[{%]/,
  comment: new RegExp(`${liquidTag('comment')}[^]{0,50000}?${liquidTag('endcomment')}`, 'y'),
  inline: [
    {
      pattern: new RegExp(liquidTag('(end)?raw'), 'y'),
      read([typed, isEnd], scanner) {
        const { templateTags } = scanner.page;
        if (Boolean(isEnd) !== scanner.isRaw) return false;
        scanner.isRaw = !isEnd;
        return (
          templateTags !== 'raw' && scanner.write(templateTags === true ? typed.replace('raw', `raw${RAW_MARK}`) : '')
        );
      },
    },
    {
      pattern: new RegExp(String.raw`\{%-?\s*([\w-]+)(?![\w-])(${insideTag('-?%\\}')})-?%\}`, 'y'),
      read([, name = '', inside = ''], scanner) {
        if (scanner.isRaw) return false;
        if (name.startsWith('end')) return scanner.close(liquidTag(name));
        const end = liquidTag(`end${name}`);
        if (name === 'comment') return dropComment(scanner, end, '{% endcomment %}');
        const { templateTags } = scanner.page;
        if (OF_ENGINES.has(name)) return templateTags === 'escaped' && scanner.leave(`The tag {% ${name} %}`, RUN_THEM);
        const call = { name, ...readArguments(inside) };
        if (scanner.page.kindOf(call) === 'template') return placeTag(scanner, call, end, false);
        if (templateTags === 'raw') return false;
        if (name === 'link' || name === 'post_url') return writeLink(scanner, `{% ${name} %}`, call.unnamed.join(' '));
        const code = name === 'highlight' ? scanner.input.takeUntil(end) : undefined;
        if (code !== undefined)
          return scanner.code({ info: inside.trim(), lines: codeBetween(code.replace(RAW, '$1')) });
        return scanner.leave(`The tag {% ${name} %}`, addTemplate(name));
      },
    },
    {
      // `book` knows GitBook's variables.
      pattern: /\{\{-?\s*(?!book\.)([\w$"'][^{}\n]{0,500}?)\s*-?\}\}/y,
      read([, expression = ''], scanner) {
        if (scanner.isRaw || scanner.page.templateTags !== 'escaped') return false;
        const url = printed(expression, scanner);
        if (url !== undefined) return scanner.write(url);
        const name = expression.replace(/^\$frontmatter\./, 'page.');
        const isMeant = /^(site|page)(\.\w+)+$/.test(name) && (name !== expression || isJekylls(scanner));
        const value = isMeant && scanner.page.variable(name);
        if (typeof value !== 'string' && typeof value !== 'number') return scanner.leave('The tag {{ … }}', RUN_THEM);
        return scanner.single({ name: 'plain:text', args: { text: String(value) } });
      },
    },
  ],
  code: (text, scanner) =>
    text.includes('endraw') && scanner.page.templateTags !== 'raw' && isJekylls(scanner)
      ? text.replace(RAW, '$1')
      : text,
};
