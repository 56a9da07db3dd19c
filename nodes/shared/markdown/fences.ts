/** Tells the lines of Markdown that are code from those that are not. */

const FENCE = /^([\s>]*)(?:(?:[-*+]|\d+\.) +)?(`{3,}(?!.*`)|~{3,})\s*(.*)/;

export interface Fence {
  mark: string;
  margin: number;
  info: string;
}

export interface SourceLine {
  text: string;
  /** Whether it opens a fence, closes one or lies within one. */
  isCode: boolean;
  /** The fence that it lies within. */
  within?: Fence;
}

export function* linesOf(markdown: string): Generator<SourceLine> {
  let fence: Fence | undefined;
  for (const text of markdown.split('\n')) {
    const [, margin = '', mark, info = ''] = FENCE.exec(text) ?? [];
    if (fence && mark?.startsWith(fence.mark) && info.trim() === '') fence = undefined;
    else if (fence) {
      yield { text, isCode: true, within: fence };
      continue;
    } else if (mark) fence = { mark, margin: margin.length, info };
    yield { text, isCode: mark !== undefined };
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
