/** The first step of `llms`, which worker threads can do: the Markdown copy of one page, and its line in the list. */
import { type Data, type File, type FileResult, type Page, urlOf } from 'brocsmith';
import { absoluteUrl } from '../kit.js';
import { isHidden } from '../seo/indexing.js';
import { isPage, readHead, subPathOf } from '../shared/html/index.js';
import { IS_STAND_IN, isCopy } from '../shared/site/marks.js';
import { textOf } from '../shared/site/pages.js';
import { isPrivate, switchOf } from '../shared/site/switches.js';
import { escaped, markdownOf } from './to-markdown.js';

export const INDEX = 'llms.txt';

export interface Entry {
  title: string;
  url: string;
  description: string;
}

interface Settings {
  siteUrl: string;
  excludeSelectors: readonly string[];
}

/** A value of front matter as one line of Markdown that shows it. A comment in it is a note that no reader sees. */
export function lineOf(value: unknown): string {
  const text = (textOf(value) ?? '').replace(/<!--(?:-?>|.*?(?:--!?>|$))/gs, '');
  return escaped(text.replace(/\s+/g, ' ').trim());
}

const publishedUrl = (path: string, siteUrl: string): string =>
  URL.canParse(siteUrl) ? absoluteUrl(urlOf(path), siteUrl) : subPathOf(siteUrl) + urlOf(path);

/** A `draft` that is neither a yes nor a no may mean one. */
const isDraft = ({ draft }: Data): boolean => switchOf(draft) ?? textOf(draft) !== undefined;

const isKeptOut = (meta: Data): boolean =>
  meta.llms === false || meta.sitemap === false || Boolean(meta.sitemap?.private) || isPrivate(meta) || isDraft(meta);

export default function copy(file: File, { siteUrl, excludeSelectors }: Settings): FileResult {
  const { path, meta } = file;
  if (!isPage(path) || isKeptOut(meta) || isCopy(meta) || meta[IS_STAND_IN] || !file.isText) return undefined;
  const head = readHead(file.text);
  // A task has no page, only its path and its metadata.
  const page = { file: { path }, seo: meta.seo, robots: meta.robots, noindex: meta.noindex } as unknown as Page;
  if (head.redirects || isHidden(page, head)) return undefined;
  const { text, heading } = markdownOf(file.text, publishedUrl(path, siteUrl), excludeSelectors);
  const title = lineOf(meta.title) || lineOf(heading) || lineOf(head.title) || lineOf(urlOf(path));
  const titled = heading === undefined ? `# ${title}\n\n${text}`.trimEnd() : text;
  const entry: Entry = { title, url: publishedUrl(`${path}.md`, siteUrl), description: lineOf(meta.description) };
  return { emit: { [`${path}.md`]: `${titled}\n`, [INDEX]: entry } };
}
