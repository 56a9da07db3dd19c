/** Finds out what each file refers to. The result is a tree in which each fact about an asset can be looked up by itself. */
import { posix } from 'node:path';
import { type Context, type File, type FileResult, matcher, type Pattern } from 'brocsmith';
import { shortHash } from '../shared/bundling/bundle.js';
import { chunkOf, unionOf } from '../shared/bundling/unions.js';
import { isPage } from '../shared/html/index.js';
import { statesIntegrity } from '../shared/links/integrity.js';
import { textToSearch } from '../shared/text/to-search.js';
import { importsIn, mentionsIn, SILENT } from './mentions.js';
import { extensionAt, linksIn } from './references.js';

/** What a file of the scanned tree has under `fingerprint`. */
export interface Findings {
  /** For an asset, the hash of its contents as they are now. */
  hash?: string;
  /** The assets that it links to, each with the offset at which a hash goes into the link. */
  links: [target: string, offset: number][];
  /** Whether it may be a page that states the hash of a file. */
  hasIntegrity?: boolean;
}

/** The path of the empty file that says that some file links to, imports or otherwise mentions `name`. */
export const markFor = (fact: 'linked' | 'imported' | 'mentioned', name: string): string =>
  `.brocsmith-fingerprint/${fact}-${encodeURIComponent(name.toWellFormed())}-`;

/** Files that need not be read to know that they are no text. */
const BINARY = /\.(a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|pdf|zip)$/i;

/** The extensions of the assets, to look for in other files. */
export function extensionsOf(paths: readonly string[]): string[] {
  const extensions = paths.map((path) => posix.extname(path).slice(1).toLowerCase());
  return [...new Set(extensions)].filter((extension) => /^\w+$/.test(extension)).sort();
}

function scanFile(ctx: Context, file: File, isAsset: (path: string) => boolean): FileResult {
  const { path } = file;
  // Contents that are made on demand are known by how they are made, so that no page waits for them.
  const hash = isAsset(path) ? shortHash(file.laterKey ?? file.bytes) : undefined;
  if (BINARY.test(path) || SILENT.test(path) || !file.isText) return { meta: { fingerprint: { hash, links: [] } } };
  const whole = textToSearch(file);
  const found = linksIn(ctx, { path, text: whole }, isAsset);
  const isScript = /\.[cm]?js$/i.test(path);
  // Bundlers name their sources in comments.
  const text = isScript ? whole.replace(/^[ \t]*\/\/.*/gm, '') : whole;
  const marks = [
    ...found.map(({ target }) => markFor('linked', target)),
    ...mentionsIn(text, ctx.inputs.kinds?.data.extensions, found).map((tail) => markFor('mentioned', tail)),
    ...(isScript ? importsIn(text, path) : []).map((target) => markFor('imported', target)),
  ];
  const links = found.map((link) => [link.target, extensionAt(whole, link)]);
  const emit = marks.length > 0 ? { [chunkOf(path)]: [...new Set(marks)].sort() } : undefined;
  return { meta: { fingerprint: { hash, links, hasIntegrity: isPage(path) && statesIntegrity(text) } }, emit };
}

export async function scanFiles(ctx: Context, pattern: Pattern): Promise<void> {
  const matches = matcher(pattern);
  const isAsset = (path: string): boolean =>
    posix.extname(path) !== '' && !isPage(path) && matches(path) && Object.hasOwn(ctx.files, path);
  await ctx.each('**', (file) => scanFile(ctx, file, isAsset));
  await ctx.gather((_chunk, items) => ({ emit: Object.fromEntries(unionOf(items).map((mark) => [mark, true])) }));
  await ctx.gather((path) => ({ files: [{ path, text: '' }] }));
}
