import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BuildError, type Context, type File, type FileChange } from 'brocsmith';
import { Marked, type MarkedExtension, type TokenizerAndRendererExtension } from 'marked';
import { decodeText } from '../html/escape.js';
import { checkPageSize } from '../reading/limits.js';
import { withUnixLines } from '../text/lines.js';
import { HeadingIds } from '../text/slug.js';
import { Highlighting } from './highlight.js';
import type { HighlightOptions, MarkdownOptions } from './index.js';
import { plainBlocks } from './plain-blocks.js';
import { hasTags, hideTags, showTags, withTagsInCode } from './template-tags.js';

export interface Settings extends Omit<MarkdownOptions, 'pattern' | 'highlight'> {
  /** `library` is the path of Shiki from this folder, which stays the same when the project moves. */
  shiki?: { library: string; options: HighlightOptions };
}

/** marked makes a parser for each page, so ids are counted per page however pages interleave. */
const idsByParser = new WeakMap<object, HeadingIds>();

const withHeadingIds: MarkedExtension = {
  renderer: {
    heading({ tokens, depth }) {
      const ids = idsByParser.get(this.parser) ?? new HeadingIds();
      idsByParser.set(this.parser, ids);
      const html = this.parser.parseInline(tokens);
      const text = decodeText(html.replace(/<[^>]*>/g, ''));
      return `<h${depth} id="${ids.next(showTags(text))}">${html}</h${depth}>\n`;
    },
  },
};

const isSingle = (extension: object): extension is TokenizerAndRendererExtension =>
  'name' in extension && !('extensions' in extension);

function makeParse(settings: Settings): (text: string) => string | Promise<string> {
  const { headingIds = true, templateTags = true, extensions = [], shiki, maxPageSize: _, ...options } = settings;
  const highlighting =
    shiki && new Highlighting(pathToFileURL(resolve(import.meta.dirname, shiki.library)).href, shiki.options);
  // Any option of marked's may change what a plain block gives.
  const isUsual = extensions.length === 0 && Object.values(options).every((value) => value === undefined);
  const all: MarkedExtension[] = [
    ...(headingIds ? [withHeadingIds] : []),
    ...(highlighting ? [highlighting.extension] : []),
    ...extensions.map((extension) => (isSingle(extension) ? { extensions: [extension] } : extension)),
    Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  ];
  // Pages without template tags pay nothing for them.
  const [plain, tagged] = [new Marked(...all, ...(isUsual ? [plainBlocks] : [])), new Marked(...all, withTagsInCode)];
  const parseTagged = async (text: string): Promise<string> =>
    showTags(await tagged.parse(hideTags(withUnixLines(text))));
  const parse = (text: string) => (templateTags && hasTags(text) ? parseTagged(text) : plain.parse(text));
  return highlighting ? (text) => highlighting.load(text).then(() => parse(text)) : parse;
}

const parsers = new WeakMap<Settings, ReturnType<typeof makeParse>>();

export default async function render(
  file: File,
  settings: Settings,
  { warn }: Pick<Context, 'warn'>,
): Promise<FileChange | undefined> {
  if (!file.isText) return undefined;
  checkPageSize(file, settings.maxPageSize);
  const parse = parsers.get(settings) ?? makeParse(settings);
  parsers.set(settings, parse);
  const { text } = file;
  if (/^---[ \t]*\r?\n[\w-]+:[ \t]/.test(text) && Object.keys(file.meta).length === 0) {
    warn('This page starts with front matter that nothing has read. Put .pipe(frontMatter) before markdown.', {
      line: 1,
    });
  }
  try {
    return { path: `${file.path.replace(/(?<=[^/])\.[^./]+$/, '')}.html`, text: await parse(text) };
  } catch (cause) {
    if (!(cause instanceof RangeError && /call stack/.test(cause.message))) throw cause;
    throw new BuildError('The quotes, lists or emphasis on this page are nested too deep to render.', { cause });
  }
}
