/** Tells the lines of Markdown that are code from those that are not. */

const FENCE = /^([\s>]*(?:(?:[-*+]|\d+[.)]) +)?)(`{3,}(?!.*`)|~{3,})\s*(.*)/;

export interface Fence {
  /** What stands before the mark: indentation, and the signs of quotes and of a list item. */
  margin: string;
  mark: string;
  info: string;
}

export interface SourceLine {
  text: string;
  /** Whether it opens a fence, closes one or lies within one. */
  isCode: boolean;
  /** The fence that it lies within. */
  within?: Fence;
}

/** The fence that `line` opens, unless it lies within another. */
export function fenceOf(line: string): Fence | undefined {
  const [, margin = '', mark, info = ''] = FENCE.exec(line) ?? [];
  return mark === undefined ? undefined : { margin, mark, info: info.trim() };
}

const quotesBefore = (text: string): number => (/^[\s>]*/.exec(text) as RegExpExecArray)[0].split('>').length - 1;

/** A mark that is indented as code, or stands in a further quote or list, is part of the sample. */
export function closes(fence: Fence, line: string): boolean {
  const end = fenceOf(line);
  if (!end?.mark.startsWith(fence.mark) || end.info !== '' || /[^\s>]/.test(end.margin)) return false;
  const widthOf = ({ margin }: Fence): number => margin.replaceAll('\t', '    ').length;
  return widthOf(end) < widthOf(fence) + 4 && quotesBefore(line) === quotesBefore(fence.margin);
}

export function* linesOf(markdown: string): Generator<SourceLine> {
  let fence: Fence | undefined;
  for (const text of markdown.split('\n')) {
    // A fence ends with the quote that holds it.
    if (fence?.margin.includes('>') && quotesBefore(text) < quotesBefore(fence.margin)) fence = undefined;
    if (!fence) {
      fence = fenceOf(text);
      yield { text, isCode: fence !== undefined };
    } else if (closes(fence, text)) {
      fence = undefined;
      yield { text, isCode: true };
    } else yield { text, isCode: true, within: fence };
  }
}

export const isInFence = (markdown: string, offset: number): boolean =>
  [...linesOf(markdown.slice(0, offset))].at(-1)?.within !== undefined;

/** Whether `offset` lies in inline code. A span may run over lines, but not past an empty one or into a fence or a list item. */
export function isInCodeSpan(markdown: string, offset: number): boolean {
  const start = markdown.lastIndexOf('\n', offset) + 1;
  const before =
    markdown
      .slice(Math.max(0, start - 2000), start)
      .split(/^[ \t>]*(?:(?:```|~~~).*)?\r?\n/m)
      .at(-1) ?? '';
  const paragraph = before + markdown.slice(start, offset + 2000);
  const at = before.length + offset - start;
  const spans = paragraph.matchAll(/\\.|(`+)(?!`)(?:(?!\n[\s>]*(?:\n|[-*+#|] |```))[\s\S])*?(?<!`)\1(?!`)|`+/g);
  return (
    [...spans].some(({ 0: span, index }) => index < at && at < index + span.length) && !isInFence(markdown, offset)
  );
}
