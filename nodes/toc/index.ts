import { type File, type FileChange, feature, metal, type OptionsOf, option, refuse } from 'brocsmith';
import { type Edit, splice } from '../kit.js';
import { anchorTo } from '../shared/html/heading-anchor.js';
import { HTML, keepingMark } from '../shared/html/index.js';
import { HeadingIds } from '../shared/text/slug.js';
import { type Heading, headingsIn } from './headings.js';

const OPTIONS = {
  /** The pages to read. By default all HTML. */
  pattern: 'glob',
  /** The levels of the headings to list. By default `[2, 3]`. */
  levels: option<readonly number[]>('array'),
  /** Add a link to each heading below the first level. A text is what screen readers call it. */
  anchors: ['boolean', 'string'],
  /** Make the title a page's only `<h1>`, and let no heading skip a level. */
  renumber: 'boolean',
} as const;

/** The options of {@link toc}. */
export interface TocOptions extends OptionsOf<typeof OPTIONS> {}

/** A heading in a page's `toc`. */
export interface TocItem {
  id: string;
  title: string;
  level: number;
  children: TocItem[];
}

type Settings = Required<Omit<TocOptions, 'pattern'>>;

const LABEL = 'Link to this section';

/** The level of each heading by its depth in the outline. Unless the body has the title, a layout prints the `<h1>`. */
function outlineLevels(headings: readonly Heading[], titleInBody: boolean): number[] {
  const above: number[] = [];
  return headings.map(({ level }, index) => {
    if (index === 0 && titleInBody) return 1;
    while ((above.at(-1) ?? 0) >= level) above.pop();
    return Math.min(above.push(level) + 1, 6);
  });
}

function nest(items: TocItem[], item: TocItem): void {
  const last = items.at(-1);
  if (last && last.level < item.level) nest(last.children, item);
  else items.push(item);
}

function withToc(file: File, { levels, anchors, renumber }: Settings): FileChange {
  const { headings, ids, hasLogo } = headingsIn(file.text);
  const fresh = new HeadingIds(ids);
  // A logo is not among the headings, so the first of those is then a section, unless it spells the title out.
  const startsWithTitle = (): boolean =>
    Boolean(file.meta.titleInBody || !file.meta.title) && (!hasLogo || headings[0]?.title === file.meta.title);
  const outline = renumber ? outlineLevels(headings, startsWithTitle()) : [];
  const [items, edits]: [TocItem[], Edit[]] = [[], []];
  const put = (start: number, text: string, end = start): number => edits.push({ start, end, text });
  for (const [index, heading] of headings.entries()) {
    const { title, open, close, emptyId } = heading;
    const id = heading.id ?? fresh.next(title);
    const level = outline[index] ?? heading.level;
    if (level !== heading.level) {
      put(open, `<h${level}`, open + '<h1'.length);
      put(close, `</h${level}`, close + '</h1'.length);
    }
    if (heading.id === undefined) put(emptyId?.start ?? open + '<h1'.length, ` id="${id}"`, emptyId?.end);
    if (anchors && level > 1 && !heading.hasAnchor)
      put(close, anchorTo(id, `${anchors === true ? LABEL : anchors}: ${title}`));
    if (levels.includes(level)) nest(items, { id, title, level, children: [] });
  }
  return {
    text: edits.length > 0 ? keepingMark(file, splice(file.text, edits)) : undefined,
    meta: file.meta.toc === false ? undefined : { toc: items },
  };
}

/**
 * Gives each page `toc`, its headings as a nested list, and gives an id to each heading that has none.
 *
 * Headings that are empty, hidden or within `<nav>` do not count.
 */
export const toc = feature('toc', OPTIONS, (input, options: TocOptions) => {
  const { pattern = HTML, levels = [2, 3], anchors = false, renumber = false } = options;
  if (!levels.every((level) => Number.isInteger(level) && level >= 1 && level <= 6))
    refuse('toc', '"levels" must list numbers from 1 to 6, such as [2, 3].');
  const settings = { levels, anchors, renumber };
  return metal(
    input,
    (_files, ctx) => ctx.each(pattern, (file) => (file.isText ? withToc(file, settings) : undefined)),
    {
      name: 'toc',
      lazy: { pattern, text: true, meta: ['toc'] },
    },
  );
});
