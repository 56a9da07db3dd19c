/**
 * Keeps each picture's box as it is without this node. A browser takes `width` and `height` as styles, and takes a
 * picture's natural size from the file that it chose, or with `sizes="auto"` to be 300 by 150. A few rules undo all three.
 */
import { type Edit, HtmlReader } from '../kit.js';
import { readHead } from '../shared/html/index.js';
import type { Size } from './svg.js';

/** The attribute by which the rules find an `<img>`. */
export const BOX = 'data-images-box';

export interface Box {
  /** The source's natural size, if the browser is sure to show that image. */
  size: Size | undefined;
  /** The attributes that the author did not write. */
  added: readonly ('width' | 'height')[];
  /** Whether it got a `<picture>`. */
  isWrapped: boolean;
}

const having = (word: string): string => `[${BOX}~="${word}"]`;

/** Chromium, which alone knows `app-region`, would let a flex item that is contained both ways shrink below its natural size. */
const CONTAINED = `${having('sized')}{contain:size!important}@supports(app-region:drag){${having('sized')}{contain:inline-size!important}}`;

/** The rules that a box needs, each under the word that selects it. */
function rulesOf({ size, added, isWrapped }: Box): [word: string, rule: string][] {
  const rules = added.map((side): [string, string] => [side, `${having(side)}{${side}:auto}`]);
  if (size) {
    const { width, height } = size;
    const word = `${width}x${height}`;
    const natural = `contain-intrinsic-size:${width}px ${height}px!important`;
    rules.push(['sized', CONTAINED], [word, `${having(word)}{${natural};aspect-ratio:auto ${width}/${height}}`]);
  }
  if (isWrapped) {
    const picture = `picture:has(>${having('picture')})`;
    rules.push(['picture', `${picture}{display:contents!important}${picture}>source{display:none!important}`]);
  }
  return rules;
}

/** The value of the attribute. */
export const wordsFor = (box: Box): string | undefined =>
  rulesOf(box)
    .map(([word]) => word)
    .join(' ') || undefined;

/** Before the page's own styles, since the first layer gives way to all others. */
function placeIn(html: string): number {
  const end = readHead(html).end ?? 0;
  const reader = new HtmlReader(html);
  while (reader.nextTag() && reader.start < end) {
    const isSheet = reader.name === 'link' && /stylesheet|preload/i.test(reader.attribute('rel') ?? '');
    // A `<meta charset>` must stay near the start.
    if (
      (isSheet || /^(style|noscript|template)$/.test(reader.name)) &&
      !/<meta[^<>]+charset/i.test(html.slice(reader.start, end))
    )
      return reader.start;
  }
  return end;
}

/** The `<style>` for a page with these boxes. A browser that lacks one of its features passes over it all. */
export function stylesFor(html: string, boxes: readonly Box[]): Edit[] {
  const rules = [...new Map(boxes.flatMap(rulesOf)).values()].join('');
  if (rules === '') return [];
  const at = placeIn(html);
  return [{ start: at, end: at, text: `<style>@layer{@supports(contain-intrinsic-size:0){${rules}}}</style>` }];
}
