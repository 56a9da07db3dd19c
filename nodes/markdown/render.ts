import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BuildError, type Context, type File, type FileChange, type Place } from 'brocsmith';
import { checkPageSize } from '../reading/limits.js';
import { ESCAPED_TAGS } from './escaped-tags.js';
import { Highlighting } from './highlight.js';
import type { HighlightOptions, MarkdownOptions } from './index.js';
import { labelsFor, type Translations } from './labels.js';
import { MarkdownParser, type Syntax } from './parser.js';

export interface Settings extends Pick<MarkdownOptions, 'maxPageSize' | 'labels'> {
  syntax: Syntax;
  extensions: NonNullable<MarkdownOptions['extensions']>;
  translations: Translations;
  /** `library` is the path of Shiki from this folder, which stays the same when the project moves. */
  shiki?: { library: string; options: HighlightOptions };
}

/** What is kept for as long as the settings are the same object. */
const kept = new WeakMap<Settings, { highlighting?: Highlighting; parser?: MarkdownParser }>();

async function parserFor(text: string, settings: Settings): Promise<MarkdownParser> {
  const { shiki, syntax, extensions } = settings;
  const own = kept.get(settings) ?? {};
  kept.set(settings, own);
  own.highlighting ??=
    shiki && new Highlighting(pathToFileURL(resolve(import.meta.dirname, shiki.library)).href, shiki.options);
  await own.highlighting?.load(text);
  own.parser ??= new MarkdownParser(syntax, extensions, own.highlighting?.with(shiki?.options.transformers ?? []));
  return own.parser;
}

export default async function render(
  file: File,
  settings: Settings,
  ctx: Pick<Context, 'warn'>,
): Promise<FileChange | undefined> {
  if (!file.isText) return undefined;
  checkPageSize(file, settings.maxPageSize);
  const { text, path } = file;
  if (/^---[ \t]*\r?\n[\w-]+:[ \t]/.test(text) && Object.keys(file.meta).length === 0) {
    ctx.warn('This page starts with front matter that nothing has read. Put .pipe(frontMatter) before markdown.', {
      line: 1,
    });
  }
  const parser = await parserFor(text, settings);
  try {
    const { html, escapedTags } = await parser.render(text, {
      path,
      labels: () => labelsFor(file, settings.labels, settings.translations),
      warn: (message: string, place?: Place) => ctx.warn(message, place),
    });
    const meta = escapedTags && { [ESCAPED_TAGS]: escapedTags };
    return { path: `${path.replace(/(?<=[^/])\.[^./]+$/, '')}.html`, text: html, meta };
  } catch (cause) {
    if (!(cause instanceof RangeError && /call stack/.test(cause.message))) throw cause;
    throw new BuildError('The quotes, lists or emphasis on this page are nested too deep to render.', { cause });
  }
}
