/** Marks and numbers the lines of a block of code that marked or Shiki has rendered. */

const BLOCK = /(<pre\b[^>]*><code\b[^>]*>)([\s\S]*?)\n?(<\/code>)/;
const LINE = '<span class="line';

/** `marks` has a class, or nothing, for each line. The numbers come from the stylesheet, so that they are never copied. */
export function withMarkedLines(html: string, marks: readonly string[] = [], start?: string): string {
  if (marks.length === 0 && start === undefined) return html;
  return html.replace(BLOCK, (_block, opening: string, code: string, closing: string) => {
    const lines = code.split('\n').map((typed, index) => {
      const line = typed.startsWith(LINE) ? typed : `${LINE}">${typed}</span>`;
      const number = start === undefined ? '' : ` data-line="${(Number.parseInt(start, 10) || 0) + index}"`;
      return `<span${number} class="line${marks[index] ? ` ${marks[index].replace(/\W/g, '')}` : ''}${line.slice(LINE.length)}`;
    });
    return opening + lines.join('\n') + closing;
  });
}
