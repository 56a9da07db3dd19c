/**
 * The index in one file does not say where a heading stands in a page's content. Mostly its text is there only once.
 * For a site with a page where it is not, a second file lists the pages on which the first place is the wrong one.
 */
import type { Entry } from './fields.js';

type Text = Pick<Entry, 'content' | 'headings'>;

/** That file, from the path or URL of the index. It maps the URL of a page to its offsets. */
export const startsFileOf = (index: string): string => index.replace(/(\.[^./]+)?$/, '-sections.json');

/** The earliest offset at which each heading can stand. */
export function firstStarts({ content, headings = [] }: Text): number[] {
  let from = 0;
  return headings.map(({ title }) => {
    const start = Math.max(from, content.indexOf(title, from));
    from = start + title.length;
    return start;
  });
}

/** Whether a heading could also stand further on. */
export function isAmbiguous(text: Text): boolean {
  const starts = firstStarts(text);
  return (text.headings ?? []).some(({ title }, i) =>
    text.content.slice((starts[i] as number) + 1, starts[i + 1]).includes(title),
  );
}
