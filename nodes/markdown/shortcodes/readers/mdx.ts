/** MDX without JavaScript: a capitalised tag with literal attributes is a shortcode, and imports and comments go. */
import { decodeText } from '../../../kit.js';
import type { Arguments } from '../call.js';
import type { Reader, Scanner } from '../scanner.js';
import { dropComment, placeTag } from '../tags.js';

const NAME = String.raw`[A-Z][\w.]*`;
const BRACES = [1, 2, 3].reduce((inner) => String.raw`\{(?:[^{}]|${inner}){0,5000}\}`, String.raw`\{[^{}]{0,5000}\}`);
const ATTRIBUTE = String.raw`([\w:@#.-]+)(?:=("[^"]{0,5000}"|'[^']{0,5000}'|${BRACES}))?`;
const EXPRESSION = new RegExp(BRACES, 'y');
const LITERAL = /^\{\s*(?:(true|false)|(-?[\d.]+)|"([^"\\]*)"|'([^'\\]*)'|`([^`$\\]*)`)\s*\}$/;
/** The elements of HTML that a page may have typed with a capital. */
const HTML = new Set(
  `abbr address article audio big blockquote body br button caption center cite code col dd del details div dl dt em embed
  figcaption figure font footer form head header hr html iframe img input ins kbd label li link main mark nav object ol option
  pre script section select small source span strike strong style sub summary sup svg table tbody td textarea tfoot th thead
  title tr tt ul var video`.split(/\s+/),
);
/** What other tools call the built-in shortcodes. */
const ALIASES: Record<string, string> = {
  TabItem: 'tab',
  Aside: 'callout',
  Admonition: 'callout',
  Accordion: 'details',
};
const NO_JAVASCRIPT = 'No JavaScript is run, so write out its value.';

const isMdx = (scanner: Scanner): boolean => /\.mdx$/i.test(scanner.page.source);
const closingTag = (name: string): string => String.raw`</${name.replaceAll('.', '\\.')}\s*>`;

function argumentsIn(text: string, tag: string, scanner: Scanner): Arguments {
  const entries = [...text.matchAll(new RegExp(ATTRIBUTE, 'g'))].flatMap(([, key = '', value]) => {
    if (value === undefined) return [[key, true]];
    if (!value.startsWith('{')) return [[key, decodeText(value.slice(1, -1))]];
    const [, flag, ...texts] = LITERAL.exec(value) ?? [];
    const literal = flag ? flag === 'true' : texts.find((each) => each !== undefined);
    if (literal === undefined) scanner.leave(`The expression in <${tag} ${key}={…}>`, NO_JAVASCRIPT);
    return literal === undefined ? [] : [[key, literal]];
  });
  return Object.fromEntries(entries);
}

/** The shortcode that a tag means: `YouTube` is a template of that name, `you-tube` or `youtube`, or else a built-in one. */
function nameFor(tag: string, scanner: Scanner): string | undefined {
  const dashed = tag.replace(/(?<=[a-z\d])(?=[A-Z])|\./g, '-').toLowerCase();
  const own = [tag, dashed, tag.toLowerCase()].find((name) => scanner.page.kindOf({ name, args: {} }) === 'template');
  const builtIn = Object.hasOwn(ALIASES, tag) ? (ALIASES[tag] as string) : dashed;
  const isHtml = HTML.has(tag.toLowerCase());
  return own ?? (!isHtml && scanner.page.kindOf({ name: builtIn, args: {} }) ? builtIn : undefined);
}

export const mdx: Reader = {
  sign: /<[A-Z]\w*[a-z]|\{\/\*|["']@(?<= from ..)/,
  lines: [
    {
      pattern: /import +(?:((?:[\w$*, ]|\{[\w$\s,]*\}){1,200}?) +from +)?["']([^"'\n]+)["'];? *$/my,
      read([, names = '', from = ''], scanner) {
        if (scanner.inParagraph || scanner.depth > 0) return false;
        const isUsed = (name: string): boolean => scanner.input.find(`<${name}[\\s/>]`) >= 0;
        return (
          isMdx(scanner) ||
          /^@(theme|site|astrojs|docusaurus)\//.test(from) ||
          (names.match(/\b[A-Z]\w*/g) ?? []).some(isUsed)
        );
      },
    },
    {
      pattern: /export +(?:const|let|default|function|async|\{)(?:.|\n(?![ \t]*\n)|\n+(?=[ \t]+\S|[)}\]]))*/y,
      read(_match, scanner) {
        if (!isMdx(scanner) || scanner.inParagraph || scanner.depth > 0) return false;
        scanner.leave(
          'An export of MDX',
          'It is left out, since no JavaScript is run. Move its values to the front matter.',
        );
        return true;
      },
    },
  ],
  inline: [
    {
      // Docusaurus has a heading's id in a comment.
      pattern: /\{\/\* *(#[\w-]+) *\*\/\}/y,
      read: ([, id], scanner) => scanner.write(/^\s*#+ /.test(scanner.line) ? `{${id}}` : ''),
    },
    {
      pattern: /(?<!\{)\{\/\*/y,
      read(_match, scanner) {
        const end = String.raw`\*/\s*\}`;
        return !scanner.isRaw && (isMdx(scanner) || scanner.input.find(end) >= 0) && dropComment(scanner, end, '*/}');
      },
    },
    {
      pattern: /(?<!\{)(?=\{(?![{%#:]))/y,
      read(_match, scanner) {
        const typed = isMdx(scanner) ? scanner.input.peek(EXPRESSION)?.[0] : undefined;
        if (typed === undefined) return false;
        scanner.input.at += typed.length;
        const text = LITERAL.exec(typed)
          ?.slice(2)
          .find((each) => each !== undefined);
        const isInTag = scanner.line.endsWith('=');
        if (text === undefined || isInTag) return scanner.leave('An expression of MDX, {…},', NO_JAVASCRIPT);
        return scanner.single({ name: 'plain:text', args: { text } });
      },
    },
    {
      pattern: new RegExp(String.raw`</(${NAME})\s*>`, 'y'),
      read: ([, tag = ''], scanner) => scanner.close(closingTag(tag)),
    },
    {
      pattern: new RegExp(String.raw`<(?<tag>${NAME})(?<inside>(?:\s+${ATTRIBUTE}){0,100})\s*(?<slash>/?)>`, 'y'),
      read({ groups: { tag = '', inside = '', slash } = {} }, scanner) {
        const end = slash ? undefined : closingTag(tag);
        // `<BR>` is HTML, and neither `<USER>` nor the `<String>` of a type is a component.
        if (!/[a-z]/.test(tag) || (end !== undefined && scanner.input.find(end) < 0)) return false;
        const name = nameFor(tag, scanner);
        if (name !== undefined) return placeTag(scanner, { name, args: argumentsIn(inside, tag, scanner) }, end);
        if (HTML.has(tag.toLowerCase()) && !isMdx(scanner)) return false;
        scanner.leave(`The component <${tag}>`, `Add a template "${tag}" to the folder of shortcodes.`);
        // In Markdown it is HTML, which a script of the site may bring to life.
        return isMdx(scanner) && placeTag(scanner, { name: 'plain:contents', args: {} }, end);
      },
    },
  ],
};
