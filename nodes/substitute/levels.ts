import { posix } from 'node:path';
import { BuildError, type Context, type Data, type Pattern } from 'brocsmith';
import { decodeUrl } from '../shared/html/index.js';
import { htmlparser2, marked } from '../shared/libraries/lazily.js';
import { isMarkdown } from '../shared/markdown/extension.js';

/** A source file and a link to it match whether or not either has been rendered. */
const withoutPageExtension = (path: string): string => path.normalize().replace(/\.(md|markdown|html?)$/i, '');

/** The level of the first link in each list item, and how many items the outer lists have together. */
function outlineOf(html: string, folder: string): { levels: Map<string, string>; chapters: number } {
  const levels = new Map<string, string>();
  const counts = [0];
  let awaitsLink = false;
  new (htmlparser2().Parser)({
    onopentag(name, { href }) {
      if (name === 'li') {
        counts.push((counts.pop() as number) + 1, 0);
        awaitsLink = true;
      } else if (name === 'a' && href !== undefined && awaitsLink) {
        const target = decodeUrl(href.replace(/[?#].*/s, ''));
        const stem = withoutPageExtension(posix.join(folder, target));
        if (!levels.has(stem)) levels.set(stem, counts.slice(0, -1).join('.'));
        awaitsLink = false;
      }
    },
    onclosetag(name) {
      if (name !== 'li') return;
      counts.pop();
      awaitsLink = false;
    },
  }).end(html);
  return { levels, chapters: counts[0] as number };
}

/** Each page's place in SUMMARY.md, by path. Pages that it does not list follow its last chapter, in path order. */
export function placesOf(ctx: Context, pattern: Pattern): Record<string, string> {
  const sourceOf = (path: string): string => ctx.page(path)?.file.source ?? path;
  const [summary] = ctx
    .list('**/*.{md,markdown,html,htm}')
    .filter((path) => /(^|\/)(SUMMARY\.(md|markdown)|SUMMARY\.MD)$|^summary\.md$/.test(sourceOf(path)))
    .sort((a, b) => sourceOf(a).length - sourceOf(b).length);
  const text = summary === undefined ? '' : (ctx.page(summary)?.contents ?? '');
  const html = isMarkdown(summary ?? '') ? new (marked().Marked)().parse(text, { async: false }) : text;
  const { levels, chapters } = outlineOf(html, summary === undefined ? '.' : posix.dirname(sourceOf(summary)));
  let last = chapters;
  return Object.fromEntries(
    ctx.list(pattern).map((path) => [path, levels.get(withoutPageExtension(sourceOf(path))) ?? String(++last)]),
  );
}

/** A page's `level` key, or else its entry in `places`. */
export function levelOf(path: string, { level }: Data, places: Data): string {
  if (level === undefined || level === null) return places[path];
  if (typeof level === 'string' || typeof level === 'number') return String(level);
  throw new BuildError('"level" must be a number or text, such as "2.3".', { path, key: 'level' });
}

/** Reading order: 2 before 2.3 before 10 before A. */
export function compareLevels(first: string, second: string): number {
  const sortable = (level: string): string => level.replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  const [a, b] = [sortable(first), sortable(second)];
  return a < b ? -1 : Number(a > b);
}
