/**
 * Finds the tag that is at fault in a template which its engine has refused. A parser tells where it could go no further,
 * which for a tag or a block that is left open is some later line, or the end of the file.
 */
import { BuildError } from 'brocsmith';
import { lineAt } from '../text/lines.js';
import type { Template } from './template.js';

interface Tag {
  typed: string;
  offset: number;
  indent: number;
  /** Whether nothing else is on its line. */
  isAlone: boolean;
  line: number;
  name: string;
  closes: boolean;
}

interface Fault {
  offset: number;
  reason: string;
}

interface Syntax {
  /** What starts a tag, or a stretch in which tags are text. The latter is the first group. */
  start: RegExp;
  /** The name of the block that a tag opens or closes. */
  opening(typed: string, text: string): string | undefined;
  closing: RegExp;
  closerOf(name: string): string;
  /** The blocks that the engine has by itself. */
  known: RegExp;
}

const CURLY: Syntax = {
  start: /(\\\{\{|\{\{~?!--.*?--~?\}\}|\{\{~?!(?!--).*?\}\}|\{\{\{\{.*?\{\{\{\{\/.*?\}\}\}\})|\{\{~?!--|\{\{\{?/gs,
  opening: (typed) => /^\{\{~?\s*[#^][>*]?\s*["']?([^\s"'~}]+)/.exec(typed)?.[1],
  closing: /^\{\{~?\s*\/\s*["']?([^\s"'~}]+)/,
  closerOf: (name) => `{{/${name}}}`,
  known: /^(if|unless|each|with)$/,
};

const BLOCKS = /^(if|unless|for|block|macro|call|filter|switch|case|capture|tablerow|raw|verbatim|comment|highlight)$/;

const percent = (start: RegExp, others: RegExp): Syntax => ({
  start,
  opening(typed, text) {
    const name = /^\{%-?\s*(\w+)/.exec(typed)?.[1];
    if (name === 'set') return typed.includes('=') ? undefined : name;
    if (name === undefined || others.test(name)) return undefined;
    return BLOCKS.test(name) || new RegExp(`\\{%-?\\s*end${name}\\b`).test(text) ? name : undefined;
  },
  closing: /^\{%-?\s*end(\w+)/,
  closerOf: (name) => `{% end${name} %}`,
  known: BLOCKS,
});

const SYNTAXES = {
  handlebars: CURLY,
  mustache: CURLY,
  nunjucks: percent(/(\{#.*?#\}|\{%-?\s*(raw|verbatim)\b.*?\{%-?\s*end\2\s*-?%\})|\{[{%#]/gs, /^case$/),
  liquid: percent(/(\{%-?\s*(raw|comment)\b.*?\{%-?\s*end\2\s*-?%\}|\{%-?\s*(?:#|liquid\b).*?%\})|\{[{%]/gs, /^$/),
};

export const OPEN_QUOTE = 'A quote in this tag is not closed.';

const ENDS: Record<string, string> = { '{{': '}}', '{{{': '}}}', '{%': '%}', '{#': '#}' };

/** Where the tag ends that `start` opens at `offset`. */
function endOf(text: string, start: string, offset: number): number | Fault {
  const end = ENDS[start] ?? '--}}';
  const shown = /^.{0,40}/.exec(text.slice(offset, offset + 40))?.[0].trimEnd();
  const unclosed = { offset, reason: `The tag that starts with ${shown} is not closed. It needs ${end}.` };
  // A comment that is closed has been passed over.
  if (end === '--}}' || end === '#}') return unclosed;
  const parts = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|["']|\{[{%]?|%\}|\}~?\}?~?\}?/gs;
  parts.lastIndex = offset + start.length;
  /** A quote that is left open takes in the tag's end, up to whichever quote comes next. */
  let openQuote: number | undefined;
  let objects = 0;
  for (const { 0: part, index } of text.matchAll(parts)) {
    if (/^["']/.test(part)) {
      if (part.length === 1 || part.includes(end)) openQuote ??= index;
      if (part.length === 1 || (openQuote === index && /\n|[%}]\}.*\{[{%]/.test(part))) break;
    } else if (part === '{') objects++;
    else if (objects > 0 && part.startsWith('}') && part.length <= objects) objects -= part.length;
    else if (part.replaceAll('~', '').startsWith(end)) return index + part.length;
    else break;
  }
  return openQuote === undefined ? unclosed : { offset: openQuote, reason: OPEN_QUOTE };
}

/** The tags that open and close blocks, unless a tag is broken in itself. */
function blockTagsIn(text: string, syntax: Syntax): Tag[] | Fault {
  const tags: Tag[] = [];
  const start = new RegExp(syntax.start);
  for (let found = start.exec(text); found; found = start.exec(text)) {
    if (found[1]) continue;
    const offset = found.index;
    const end = endOf(text, found[0], offset);
    if (typeof end !== 'number') return end;
    start.lastIndex = end;
    const typed = text.slice(offset, end);
    const closed = syntax.closing.exec(typed)?.[1];
    const name = closed ?? syntax.opening(typed, text);
    if (!name) continue;
    const before = text.slice(text.lastIndexOf('\n', offset) + 1, offset);
    const indent = before.length - before.trimStart().length;
    const isAlone = indent === before.length && /^[ \t]*(\n|$)/.test(text.slice(end, end + 80));
    tags.push({ typed, offset, indent, isAlone, line: lineAt(text, offset), name, closes: closed !== undefined });
    if (tags.length > MAX_TAGS) return [];
  }
  return tags;
}

/** Each tag is tried as the one at fault, so the time grows with the square of their number. */
const MAX_TAGS = 2000;

/** How unlike the way people write the pairs are: on one line, or else equally indented. Endless if they do not pair up. */
function untidiness(tags: readonly Tag[], leftOut?: Tag): number {
  const open: Tag[] = [];
  let sum = 0;
  for (const tag of tags) {
    if (tag === leftOut) continue;
    const opening = tag.closes ? open.pop() : void open.push(tag);
    if (tag.closes && opening?.name !== tag.name) return Infinity;
    if (!opening || opening.line === tag.line) continue;
    const isInLine = [opening, tag].filter(({ isAlone }) => !isAlone).length;
    sum += 1 + isInLine + (opening.indent === tag.indent ? 0 : 4);
    // Of two ways that are alike in that, the one with the shorter blocks is likelier.
    sum += (tag.line - opening.line) / 10_000;
  }
  return open.length > 0 ? Infinity : sum;
}

function unpairedIn(tags: readonly Tag[], { closerOf, known }: Syntax): Fault | undefined {
  if (untidiness(tags) < Infinity) return undefined;
  const alone = ({ typed, name, closes, offset }: Tag): Fault => ({
    offset,
    reason: closes ? `${typed} closes no block.` : `${typed} is never closed. It needs ${closerOf(name)}.`,
  });
  const scores = tags.map((tag) => untidiness(tags, tag));
  const best = Math.min(...scores);
  if (best < Infinity) return alone(tags[scores.lastIndexOf(best)] as Tag);
  // No single tag is too many, so one is misspelt, or there are several faults.
  const open: Tag[] = [];
  for (const tag of tags) {
    const opening = tag.closes ? open.pop() : void open.push(tag);
    if (!tag.closes || opening?.name === tag.name) continue;
    if (!opening) return alone(tag);
    if (known.test(tag.name)) return { ...alone(opening), reason: `${opening.typed} is closed by ${tag.typed}.` };
    return {
      offset: tag.offset,
      reason: `${tag.typed} does not close ${opening.typed}. Write ${closerOf(opening.name)}.`,
    };
  }
  return open[0] && alone(open.at(-1) as Tag);
}

/** The error for the broken tag in `template`, whose text has Unix line ends, if one is found. */
export function brokenTagIn(
  { path, input, text }: Template,
  engine: keyof typeof SYNTAXES,
  cause?: unknown,
): BuildError | undefined {
  const tags = blockTagsIn(text, SYNTAXES[engine]);
  const fault = Array.isArray(tags) ? unpairedIn(tags, SYNTAXES[engine]) : tags;
  return fault && new BuildError(fault.reason, { path, input, line: lineAt(text, fault.offset), cause });
}
