import { type Edit, escapeHtml, HtmlReader, splice } from '../kit.js';
import type { Labels } from '../shared/markdown/labels.js';

const TASK = /^<input (checked="" )?disabled="" type="checkbox">$/;
const EMPTY_HEADER = /^<th( align="\w+")?><\/th>/;

/** Adds what a keyboard and a screen reader need to the bare tags that marked writes. */
export function madeAccessible(html: string, labels: () => Labels): string {
  if (!/<(?:table>|pre>|input )/.test(html)) return html;
  const edits: Edit[] = [];
  const reader = new HtmlReader(html);
  while (reader.nextTag()) {
    const { start, end, name, text } = reader;
    const add = (attribute: string): void => void edits.push({ start: end - 1, end: end - 1, text: ` ${attribute}` });
    const task = name === 'input' ? TASK.exec(text) : null;
    const header = name === 'th' ? EMPTY_HEADER.exec(html.slice(start, end + '</th>'.length)) : null;
    if (task) add(`aria-label="${escapeHtml(labels()[task[1] ? 'taskDone' : 'taskOpen'])}"`);
    else if (header) edits.push({ start, end: start + header[0].length, text: '<td></td>' });
    // Only the browser knows which of them are wide enough to scroll.
    else if (text === '<table>' || text === '<pre>') add('tabindex="0"');
  }
  return splice(html, edits);
}
