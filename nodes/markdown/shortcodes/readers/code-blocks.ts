/** The title, marked lines, line numbers and changes of a block of code, in the spellings that tools have for them. */
import type { Arguments, Call } from '../call.js';
import type { Fence, Reader } from '../scanner.js';

type Mark = 'marked' | 'added' | 'removed';

const RANGES = String.raw`(\d[\d\s,"-]*)`;
const LISTS: [Mark, RegExp][] = [
  [
    'marked',
    new RegExp(String.raw`(?<!=)\{ *${RANGES}\}|\b(?:hl_lines|mark_lines|mark|highlight) *= *["'{[]*${RANGES}`),
  ],
  ['added', new RegExp(String.raw`\bins=\{${RANGES}`)],
  ['removed', new RegExp(String.raw`\bdel=\{${RANGES}`)],
];
const TITLE =
  /\b(?:title|filename) *= *(?:"([^"]*)"|'([^']*)'|([^\s,}]+))|^:([\w./-]+\.\w+)|(?<![=\w]|= )\[(.{1,300})\](?!\S)/;
const NUMBERED = /\b(?:showLineNumbers|lineNumbers|linenos|linenums|(?<!no-)line-numbers)\b(?! *= *"?false)/i;
const FIRST_NUMBER = /\b(?:showLineNumbers|linenostart|linenums|line-numbers|startLineNumber) *[={] *["{]?(\d+)/i;
const COMMENT = String.raw`(?:\/\/|#|--|;|<!--|\{?\/\*) *`;
const COMMENT_END = String.raw` *(?:-->|\*\/\}?)? *$`;
/** VitePress marks a line at its end, and Docusaurus with lines around it. */
const AT_END = new RegExp(
  String.raw`${COMMENT}\[!code (\+\+|--|highlight|hl|focus|warning|error)(?::(\d+))?\]${COMMENT_END}`,
);
const AROUND = new RegExp(String.raw`^\s*${COMMENT}highlight-(next-line|start|end)${COMMENT_END}`);
const SIGNS: Record<string, Mark> = { '++': 'added', '--': 'removed', '+': 'added', '-': 'removed' };

function isListed(ranges: string, number: number): boolean {
  return [...ranges.matchAll(/(\d+)(?:-(\d+))?/g)].some(
    ([, from, to]) => number >= Number(from) && number <= Number(to ?? from),
  );
}

/** The lines without the comments that mark them, and each one's mark. */
function marked(typed: readonly string[], options: string, isDiff: boolean): { lines: string[]; marks: (Mark | '')[] } {
  const lists = LISTS.map(([mark, pattern]) => [mark, pattern.exec(options)?.slice(1).find(Boolean) ?? ''] as const);
  const hasColumn = isDiff && typed.every((line) => /^(?:[ +-]|$)/.test(line));
  const [lines, marks]: [string[], (Mark | '')[]] = [[], []];
  let run = { mark: 'marked' as Mark, count: 0 };
  for (const line of typed) {
    const around = line.includes('highlight-') ? AROUND.exec(line)?.[1] : undefined;
    if (around) {
      run = { mark: 'marked', count: { start: Infinity, end: 0 }[around] ?? 1 };
      continue;
    }
    const note = line.includes('[!code') ? AT_END.exec(line) : null;
    if (note) run = { mark: SIGNS[note[1] as string] ?? 'marked', count: Number(note[2] ?? 1) };
    const sign = isDiff ? SIGNS[line.charAt(0)] : undefined;
    const text = note ? line.slice(0, note.index).trimEnd() : line;
    lines.push(sign || hasColumn ? text.slice(1) : text);
    const listed = lists.find(([, ranges]) => isListed(ranges, lines.length))?.[0];
    marks.push(run.count-- > 0 ? run.mark : (sign ?? listed ?? ''));
  }
  return { lines, marks };
}

function read({ info, lines: typed }: Fence, marksLines: boolean): Fence & { args: Arguments } {
  const [, word = '', options = ''] = /^(?:\{ *\.(?=\w))?((?:(?!\w+=)[\w#+.-]+)?)(.*)$/s.exec(info) ?? [];
  const bare = options.replace(TITLE, ' ');
  const diffOf = /^diff-(\w+)$/.exec(word)?.[1] ?? (word === 'diff' ? /\blang="?(\w+)/.exec(bare)?.[1] : undefined);
  const isDiff = marksLines && (diffOf !== undefined || /(^|\s)diff(\s|$)/.test(bare));
  const { lines, marks } = marksLines ? marked(typed, bare, isDiff) : { lines: [...typed], marks: [] };
  while (lines.at(-1) === '') lines.pop();
  const title = TITLE.exec(options)?.slice(1).find(Boolean);
  const args = {
    ...(title && { title }),
    ...(NUMBERED.test(bare) && { start: FIRST_NUMBER.exec(bare)?.[1] ?? '1' }),
    ...(marks.some(Boolean) && { marks: marks.join(',') }),
  };
  return { info: `${(isDiff && diffOf) || word || 'text'} ${options.trim()}`.trim(), lines, args };
}

export const codeBlocks: Reader = {
  sign: /(?:```|~~~)(?: ?[\w#+.-]*[ ,]*[{[:=]| ?[\w#+.-]+ +\S| ?diff-| ?mermaid)|\[!code |-(?:next|start)(?<=highlight-\w+)/,
  fence(fence, { page, parent }) {
    if (page.diagrams && /^mermaid\b/.test(fence.info))
      return { info: '', lines: [], calls: [{ name: 'diagram', args: { source: fence.lines.join('\n') } }] };
    const { args, ...block } = read(fence, !page.owns.lines);
    const calls: Call[] = [];
    if (parent?.name === 'code-group') {
      calls.push({ name: 'tab', args: { title: args.title ?? (block.info.split(' ')[0] as string) } });
      delete args.title;
    }
    if (page.owns.code || Object.keys(args).length === 0) return calls.length > 0 ? { ...fence, calls } : undefined;
    return { ...block, calls: [{ name: 'code-block', args }, ...calls] };
  },
};
