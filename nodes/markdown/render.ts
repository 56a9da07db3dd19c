import type { File, FileChange } from 'brocsmith';
import { Marked, type MarkedExtension, type TokenizerAndRendererExtension } from 'marked';
import { lazily } from '../reading/library.js';
import { HeadingIds } from '../text/slug.js';
import type { MarkdownOptions } from './index.js';

type Settings = Omit<MarkdownOptions, 'pattern'>;

const entities = lazily<typeof import('entities')>('entities');

/** marked makes a parser for each page, so ids are counted per page however pages interleave. */
const idsByParser = new WeakMap<object, HeadingIds>();

const withHeadingIds: MarkedExtension = {
  renderer: {
    heading({ tokens, depth }) {
      const ids = idsByParser.get(this.parser) ?? new HeadingIds();
      idsByParser.set(this.parser, ids);
      const html = this.parser.parseInline(tokens);
      const text = html.replace(/<[^>]*>/g, '');
      return `<h${depth} id="${ids.next(text.includes('&') ? entities().decodeHTML(text) : text)}">${html}</h${depth}>\n`;
    },
  },
};

const isSingle = (extension: object): extension is TokenizerAndRendererExtension =>
  'name' in extension && !('extensions' in extension);

function makeParser({ headingIds = true, extensions = [], ...options }: Settings): Marked {
  const added = extensions.map((extension) => (isSingle(extension) ? { extensions: [extension] } : extension));
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return new Marked(...(headingIds ? [withHeadingIds] : []), ...added, given);
}

const parsers = new WeakMap<Settings, Marked>();

export default async function render(file: File, settings: Settings): Promise<FileChange | undefined> {
  if (!file.isText) return undefined;
  const parser = parsers.get(settings) ?? makeParser(settings);
  parsers.set(settings, parser);
  return { path: `${file.path.replace(/(?<=[^/])\.[^./]+$/, '')}.html`, text: await parser.parse(file.text) };
}
