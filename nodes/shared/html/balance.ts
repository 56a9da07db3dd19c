import { HtmlReader, isVoid } from './reader.js';

/** For each element whose end tag may be left out, the start tags that end it. */
const ENDED_BY = new Map(
  Object.entries({
    p: /^(p|div|h[1-6]|[uod]l|pre|hr|table|blockquote|figure|figcaption|form|fieldset|details|address|article|aside|section|header|footer|nav|main)$/,
    a: /^a$/,
    li: /^li$/,
    'dd dt': /^d[dt]$/,
    'rt rp': /^r[tp]$/,
    'td th': /^t[rdh]$/,
    tr: /^tr$/,
    'thead tbody': /^t(body|foot)$/,
    option: /^opt(ion|group)$/,
    optgroup: /^optgroup$/,
    head: /^body$/,
  }).flatMap(([names, enders]) => names.split(' ').map((name) => [name, enders] as const)),
);

/** The start of an HTML text, with an end tag for each element that the cut left open, or without it if it is empty. */
export function balanced(start: string): string {
  const open: { name: string; from: number; to: number }[] = [];
  // So that an end tag without a start costs no search of a deep stack.
  const counts = new Map<string, number>();
  const pop = (): string => {
    const { name } = open.pop() as (typeof open)[number];
    counts.set(name, (counts.get(name) as number) - 1);
    return name;
  };
  const reader = new HtmlReader(start);
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    const { name } = reader;
    if (token === 'close' && counts.get(name)) while (pop() !== name);
    if (token !== 'open') continue;
    while (ENDED_BY.get(open.at(-1)?.name ?? '')?.test(name)) pop();
    if (isVoid(name) || reader.isEmptyForeign) continue;
    open.push({ name, from: reader.start, to: reader.end });
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  let html = start.trimEnd();
  for (let last = open.at(-1); last && last.to >= html.length; last = open.at(-1)) {
    html = html.slice(0, last.from).trimEnd();
    open.pop();
  }
  return open.reduceRight((text, { name }) => `${text}</${name}>`, html);
}
