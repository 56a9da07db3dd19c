/** A browser refuses a file whose hash is not the one in `integrity`, so a node that changes the file mends the attribute. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Context } from 'brocsmith';
import { type Edit, HTML, HtmlReader, keepingMark, splice } from '../html/index.js';
import { pathsOf } from './paths.js';

/** The contents that a file of the tree had before this node, if the node knows them. */
type Earlier = (path: string) => Buffer | undefined;

const HASH = /\b(sha256|sha384|sha512)-([\w+/-]+=*)/gi;

const digestOf = (algorithm: string, bytes: Buffer): Buffer => createHash(algorithm).update(bytes).digest();

function onDisk(ctx: Context, path: string): Buffer | undefined {
  const origin = ctx.origin(path);
  if (origin === undefined) return undefined;
  const file = resolve(ctx.cwd, origin);
  ctx.dependOn(file);
  return existsSync(file) ? readFileSync(file) : undefined;
}

/** A hash that fitted no earlier form of the file stays, since it is there to catch just that. */
function mended(ctx: Context, stated: string, target: string, earlier: Earlier | undefined): string {
  return stated.replace(HASH, (hash, algorithm: string, digest: string) => {
    const fits = (bytes: Buffer | undefined): boolean =>
      bytes !== undefined && digestOf(algorithm, bytes).equals(Buffer.from(digest, 'base64'));
    const now = ctx.bytes(target);
    const isStale = !fits(now) && (fits(earlier?.(target)) || fits(onDisk(ctx, target)));
    return isStale ? `${algorithm}-${digestOf(algorithm, now).toString('base64')}` : hash;
  });
}

export const statesIntegrity = (html: string): boolean => /integrity\s*=/i.test(html);

/** The page at `path`, with the hashes that the files of the tree have now. */
export function withTrueIntegrity(ctx: Context, path: string, html: string, earlier?: Earlier): string {
  if (!statesIntegrity(html)) return html;
  const edits: Edit[] = [];
  const tag = new HtmlReader(html);
  let base: string | undefined;
  while (tag.nextTag()) {
    if (tag.name === 'base') base ??= tag.attribute('href');
    const place = tag.attributes.find(({ name }) => name === 'integrity');
    if (place === undefined) continue;
    const from = base ? pathsOf(ctx, base, path)[0] : path;
    const url = (tag.attribute('href') ?? tag.attribute('src') ?? '').trim();
    const target = pathsOf(ctx, url, from).find((each) => Object.hasOwn(ctx.files, each));
    const stated = tag.attribute('integrity') as string;
    const text = target === undefined ? stated : mended(ctx, stated, target, earlier);
    if (text !== stated) edits.push({ start: place.start, end: place.end, text: place.quoted ? text : `"${text}"` });
  }
  return splice(html, edits);
}

/** For a node that has built stylesheets or scripts, and lets pages pass through. */
export function keepIntegrity(ctx: Context): Promise<void> {
  return ctx.each(HTML, (file) => {
    const text = file.isText ? withTrueIntegrity(ctx, file.path, file.text) : undefined;
    return text === undefined || text === file.text ? undefined : { text: keepingMark(file, text) };
  });
}
