/** Divides the pages of a tree into books: one, or one for each language. */
import { type Context, matcher, type Page, type Pattern } from 'brocsmith';
import { decodeUrl } from '../shared/html/index.js';
import { pagesIn } from '../shared/site/pages.js';
import { lineAt } from '../shared/text/lines.js';
import { openCommentIn, readSummary, type Summary } from './summary.js';

export interface Volume {
  /** None for the pages outside the folders of languages. */
  lang: string | undefined;
  /** What `LANGS.md` calls it. */
  label: string | undefined;
  /** Empty, or with its slash. */
  folder: string;
  summary: Page | undefined;
  pages: Page[];
}

/** GitBook's list of a book's languages. */
export const LANGS = 'LANGS.md';
const SUMMARIES = '**/*.{md,markdown,html}';

/** The page that was made of `path`, or that is there. */
function named(pages: readonly Page[], path: string): Page | undefined {
  const wanted = path.toLowerCase();
  // `summary.md` beside no `SUMMARY.md` is more often a chapter.
  const isIt = (each: string): boolean =>
    each === path || (each.toLowerCase() === wanted && /[A-Z]{2}.*\.MD$/.test(each));
  return pages.find(({ file }) => isIt(file.path)) ?? pages.find(({ file }) => isIt(file.source));
}

export function linesIn(ctx: Context, { file: { path } }: Page): Summary {
  const text = ctx.files[path] as string;
  const open = openCommentIn(text);
  if (open !== undefined)
    ctx.warn('This comment has no "-->", so all that follows it is left out.', { path, line: lineAt(text, open) });
  return readSummary(text, !/\.html$/i.test(path));
}

/** The codes of the languages that have a folder, each with its name if `list` gave it. */
function languagesIn(ctx: Context, list: Page | undefined): Map<string, string | undefined> {
  const available: unknown = ctx.data.languages?.available;
  if (Array.isArray(available))
    return new Map(available.flatMap((each) => (each?.localePrefix ? [[each.code, undefined]] : [])));
  const lines = list ? linesIn(ctx, list).lines.flatMap((line) => [line, ...line.children]) : [];
  return new Map(
    lines.flatMap(({ href = '', title }) => {
      const code = /^(?:\.?\/)?([\w-]+)(?:\/[^/]*)?$/.exec(decodeUrl(href))?.[1];
      return code === undefined ? [] : [[code, title || code]];
    }),
  );
}

/** The first is that of the pages at the root. */
export function volumesIn(ctx: Context, pattern: Pattern, summary: string): Volume[] {
  const all = pagesIn(ctx, SUMMARIES);
  const languages = languagesIn(ctx, named(all, LANGS));
  const codes = [...languages.keys()];
  const volumes = [undefined, ...codes].map((lang): Volume => {
    const folder = lang === undefined ? '' : `${lang}/`;
    const own = all.filter(({ file }) => lang !== undefined || !codes.some((code) => file.path.startsWith(`${code}/`)));
    return { lang, label: lang && languages.get(lang), folder, summary: named(own, folder + summary), pages: [] };
  });
  const matches = matcher(pattern);
  const summaries = new Set(volumes.map((volume) => volume.summary?.file.path));
  for (const page of pagesIn(ctx, '**')) {
    const { path, source } = page.file;
    if (summaries.has(path) || !(matches(path) || matches(source))) continue;
    const isIn = ({ folder }: Volume): boolean => path.startsWith(folder) || source.startsWith(folder);
    volumes.findLast(isIn)?.pages.push(page);
  }
  return volumes;
}
