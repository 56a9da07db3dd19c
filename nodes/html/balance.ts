import { htmlparser2 } from '../libraries/lazily.js';

/** The start of an HTML text, with an end tag for each element that the cut left open, or without it if it is empty. */
export function balanced(start: string): string {
  const open: { name: string; from: number; to: number }[] = [];
  const parser: import('htmlparser2').Parser = new (htmlparser2().Parser)({
    onopentag: (name) => open.push({ name, from: parser.startIndex, to: parser.endIndex + 1 }),
    onclosetag: () => open.pop(),
  });
  parser.write(start);
  let html = start.trimEnd();
  for (let last = open.at(-1); last && last.to >= html.length; last = open.at(-1)) {
    html = html.slice(0, last.from).trimEnd();
    open.pop();
  }
  return open.reduceRight((text, { name }) => `${text}</${name}>`, html);
}
