/** Finds the `<img>` elements of a page that show a file of the tree. */
import type { Context, File } from 'brocsmith';
import { HtmlReader, type Span } from '../kit.js';
import { pathsOf } from '../shared/links/paths.js';
import { isRaster, isSvg } from './marks.js';

/** An `<img>`. Its span is that of the tag. */
export interface Use extends Span {
  target: string;
  wants: 'all' | 'last' | 'size';
  /**
   * What is known of its box: all of it, only its `shape` if the browser may choose another file, or nothing if that
   * may have another shape, or the page forbids the styles that keep the box.
   */
  box: 'whole' | 'shape' | 'unknown';
  /** Whether it is all that a plain element holds, as for a picture in a paragraph of its own. */
  isAlone: boolean;
}

export interface PageScan {
  uses: Use[];
  /** The attributes of those that name the source, but will not need it. */
  settled: Span[];
  /** The path that relative URLs start from; nothing below a `<base>` on another site. */
  from: string | undefined;
  /** The URLs that led to an image before the page moved away from it, which `links` would have mended. */
  stranded: string[];
}

/** A script will swap the image, or coordinates count in the pixels of the original. */
const LEFT_ALONE = new Set(['data-images-ignore', 'data-src', 'data-srcset', 'usemap', 'ismap']);

function targetOf(ctx: Context, tag: HtmlReader, from: string | undefined): string | undefined {
  if (tag.attributes.some(({ name }) => LEFT_ALONE.has(name))) return undefined;
  const url = tag.attribute('src')?.trim() ?? '';
  const isSized = tag.attribute('width') !== undefined && tag.attribute('height') !== undefined;
  // A fragment picks a part of an SVG, which has a size of its own.
  if (/\.svg([?#]|$)/i.test(url) && (isSized || url.includes('#'))) return undefined;
  return pathsOf(ctx, url, from).find((path) => (isRaster(path) || isSvg(path)) && Object.hasOwn(ctx.files, path));
}

/** A logo that is left alone is often a page's only `<img>`. */
const TAGS = /<base[\s/]|<img(?=[\s/])(?!(?:[^<>"']|"[^"<>]*")*?\sdata-images-ignore[\s=/>])/gi;

/** Where the last tag begins that matters here, so that the rest of the page need not be read. */
function lastTagIn(html: string): number {
  let last = -1;
  for (const { index } of html.matchAll(TAGS)) last = index;
  return last;
}

/** Whether a `<meta>` holds a content security policy that a `<style>` of ours would break. */
function forbidsStyles(tag: HtmlReader): boolean {
  if (tag.attribute('http-equiv')?.toLowerCase() !== 'content-security-policy') return false;
  const policy = tag.attribute('content') ?? '';
  const sources = ['style-src-elem', 'style-src', 'default-src']
    .map((name) => new RegExp(`(?:^|;)\\s*${name}(\\s[^;]*|;|$)`, 'i').exec(policy)?.[1])
    .find((found) => found !== undefined);
  return sources !== undefined && (!/'unsafe-inline'/i.test(sources) || /'(nonce|sha\d+)-/i.test(sources));
}

function isAlone(html: string, { start, end }: Span): boolean {
  const parent = /<([a-z]\w*)(\s[^<>]*)?>\s*$/i.exec(html.slice(Math.max(0, start - 300), start));
  if (parent === null || /\sclass\s*=|flex/i.test(parent[2] ?? '')) return false;
  return html
    .slice(end, end + 100)
    .trimStart()
    .startsWith(`</${parent[1]}>`);
}

function wantsOf(tag: HtmlReader, target: string, box: Use['box'], inPicture: boolean): Use['wants'] {
  if (isSvg(target) || tag.attribute('srcset') !== undefined) return 'size';
  // Such a picture is drawn at the size of its file, whatever its box.
  const isUnscaled = /object-fit\s*:\s*(none|scale-down)/i.test(tag.attribute('style') ?? '');
  if (box === 'whole' && !inPicture && !isUnscaled) return 'all';
  // A file that is made of a drawing may be wider than its name says, which only a known box makes up for.
  return /\.(png|gif|webp)$/i.test(target) ? 'size' : 'last';
}

export function usesIn(ctx: Context, file: File): PageScan {
  const { path, text: html } = file;
  const scan: PageScan = { uses: [], settled: [], from: path, stranded: [] };
  const last = lastTagIn(html);
  const reader = new HtmlReader(html);
  let picture: { box: Use['box'] } | undefined;
  let isStrict = false;
  // A template may become a shadow tree, which the page's styles do not reach.
  let templates = 0;
  let hasBase = false;
  while (reader.end <= last) {
    const token = reader.next();
    const { name, start, end } = reader;
    if (name === 'picture' && token === 'close') picture = undefined;
    if (name === 'template') templates += Number(token === 'open') - Number(token === 'close');
    if (token !== 'open') continue;
    if (name === 'picture') picture = { box: 'whole' };
    else if (name === 'source' && picture && picture.box !== 'unknown')
      picture.box = reader.attribute('media') === undefined ? 'shape' : 'unknown';
    else if (name === 'meta') isStrict ||= forbidsStyles(reader);
    else if (name === 'base' && !hasBase && reader.attribute('href')) {
      hasBase = true;
      scan.from = pathsOf(ctx, reader.attribute('href') as string, path)[0];
    }
    const target = name === 'img' ? targetOf(ctx, reader, scan.from) : undefined;
    if (name === 'img' && !target && !hasBase && file.source !== path && targetOf(ctx, reader, file.source))
      scan.stranded.push(reader.attribute('src') as string);
    if (target === undefined) continue;
    const usual = reader.attribute('srcset') === undefined ? 'whole' : 'shape';
    const box = isStrict || templates > 0 ? 'unknown' : picture && picture.box !== 'whole' ? picture.box : usual;
    const wants = wantsOf(reader, target, box, picture !== undefined);
    scan.uses.push({ start, end, target, wants, box, isAlone: isAlone(html, reader) });
    if (wants !== 'size') scan.settled.push(...reader.attributes.filter((each) => /^(src|alt|title)$/.test(each.name)));
  }
  return scan;
}
