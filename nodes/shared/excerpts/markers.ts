import { type Edit, HtmlReader, splice } from '../html/index.js';

/** A piece of a page without the markers of footnotes, whose notes are not in it, and without the `<sup>` around each. */
export function withoutFootnoteMarkers(html: string): string {
  if (!html.includes('data-footnote-ref')) return html;
  const reader = new HtmlReader(html);
  const edits: Edit[] = [];
  let sup = { start: -1, end: -1 };
  while (reader.nextTag()) {
    const { name, start, end } = reader;
    if (name === 'sup') sup = { start, end };
    if (reader.attribute('data-footnote-ref') === undefined) continue;
    for (let token = reader.next(); token && !(token === 'close' && reader.name === name); ) token = reader.next();
    const isWrapped = sup.end === start && html.startsWith('</sup>', reader.end);
    edits.push({ start: isWrapped ? sup.start : start, end: reader.end + (isWrapped ? '</sup>'.length : 0), text: '' });
  }
  return splice(html, edits);
}
