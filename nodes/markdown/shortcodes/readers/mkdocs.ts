/** MkDocs Material's admonitions, tabs and snippets. The body of a block is what is indented below it. */
import { calloutType } from '../../../shared/markdown/callout.js';
import type { Call } from '../call.js';
import { widthOf } from '../margins.js';
import type { Reader, Scanner } from '../scanner.js';
import { beside, includeSnippet, readSnippet } from '../snippets.js';

const SNIPPET = String.raw`-{1,9}8<-{1,9} +(?<quote>["'])(.+?)\k<quote> *$`;
const IN_CODE = new RegExp(String.raw`^(\s*)${SNIPPET}`);

const open = (scanner: Scanner, call: Call): void => scanner.open(call, { needs: widthOf(scanner.line) + 4 });

/** A path starts in the project, or in the folder of the pages, which may have had another name there. */
function snippet(scanner: Scanner, typed: string): ReturnType<typeof readSnippet> {
  const [, path = '', from, to, region] = /^(.+?)(?::(\d*)(?::(\d*))?|:([a-z][\w-]*))?$/i.exec(typed) ?? [];
  const paths = [`~/${path}`, `/${path}`, `/${path.replace(/^[^/]+\//, '')}`, beside(scanner, path)];
  return readSnippet(scanner, typed, paths, { from: Number(from) || undefined, to: Number(to) || undefined, region });
}

export const mkdocs: Reader = {
  sign: /!!!|\?\?\?|==[+!]? ["']|-8<-|\/\/\/ \w|\*\[(?<!\*..)|:(?:material|octicons|fontawesome|simple)-/,
  lines: [
    {
      pattern: /(!!!|\?\?\?\+?) *([\w-]+)(?: +[\w-]+){0,4}(?: +(["'])(.*)\3)? *$/my,
      read([, mark, word = '', , title], scanner) {
        const name = word.toLowerCase();
        const hasBody = scanner.input.peek(/\n(?:[ \t>]*\n)*[> ]*(?: {4}|\t)/y) !== null;
        if (!calloutType(name) && title === undefined && !hasBody) return false;
        const folds = { fold: mark !== '!!!', open: mark === '???+' };
        const call = { name, args: { ...folds, ...(title !== undefined && { title }) }, hasMarkdownTitle: true };
        const isNamed = calloutType(name) !== undefined || scanner.page.kindOf(call) === 'template';
        return open(scanner, isNamed ? call : { ...call, name: 'callout', args: { type: name, ...call.args } });
      },
    },
    {
      pattern: /===([+!]{0,2}) +(["'])(.*)\2 *$/my,
      read([, flags = '', , title = ''], scanner) {
        const args = { title, default: flags.includes('+'), first: flags.includes('!') };
        open(scanner, { name: 'tab', args, hasMarkdownTitle: true });
      },
    },
    {
      pattern: new RegExp(SNIPPET, 'my'),
      read: ([, , typed = ''], scanner) => includeSnippet(scanner, snippet(scanner, typed)),
    },
    {
      pattern: /-+8<-+ *$/my,
      read: (_match, scanner) => scanner.leave('A list of snippets', 'Give each file a line: --8<-- "file".'),
    },
    {
      pattern: /\/{3,} (admonition|details|tab|caption|note|tip|info|warning|danger|html|define)(?: *\|.*)?$/my,
      read: ([, name], scanner) => scanner.leave(`The block /// ${name}`, `Write it as :::${name}.`),
    },
    {
      pattern: /\*\[[^\]\n]+\]:/y,
      read: (_match, scanner) => scanner.leave('An abbreviation, *[…]:', 'Write <abbr title="…"> in the text.'),
    },
  ],
  inline: [
    {
      pattern: /:(?:material|octicons|fontawesome|simple)-[\w-]+:/y,
      read: (_match, scanner) => scanner.leave('An icon such as :material-check:', 'Use an emoji or an image.'),
    },
  ],
  fence(fence, scanner) {
    if (!fence.lines.some((line) => IN_CODE.test(line))) return undefined;
    const lines = fence.lines.flatMap((line) => {
      const [, indent, , typed] = IN_CODE.exec(line) ?? [];
      return (typed && snippet(scanner, typed)?.lines.map((each) => indent + each)) || line;
    });
    return { ...fence, lines };
  },
};
