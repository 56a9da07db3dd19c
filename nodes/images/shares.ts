/** Finds the images that sharing tags and feeds name. Other sites show those, and want a PNG or JPEG of a modest size. */
import type { Context, Data, File } from 'brocsmith';
import { decodeAttribute, HtmlReader, type Span } from '../kit.js';
import { pathsOf } from '../shared/links/paths.js';
import { sharingImagesOf } from '../shared/links/sharing-image.js';
import { dataLayers, layered } from '../shared/site/data-layers.js';
import { imageUrlIn } from '../shared/site/pages.js';
import { textToSearch } from '../shared/text/to-search.js';
import { isRaster, isSvg } from './marks.js';

/** Its span is that of the file's name in a URL. */
export interface Share extends Span {
  target: string;
  /** An `<img>` in a feed's entry takes the file that it has on its page. */
  wants: 'shared' | 'last';
  /** Where its media type is stated. */
  type?: Span;
}

type Found = Omit<Share, 'target'>;

const IS_FEED = /<(rss|feed)[\s>]|jsonfeed\.org\\?\/version/;
const SHARING_TAG = /<meta\s[^<>]*?(?:og|twitter):image(?::url|:secure_url|:src)?["'\s>][^<>]*>?/gi;
const LINKED_DATA = /<script[^<>]+ld\+json[^<]*<\//gi;
const ENCLOSURE = /<(?:media:content|media:thumbnail|enclosure|link(?=[^<>]*"enclosure"))\s[^<>]*>/g;
const JSON_IMAGE = /"(?:banner_)?image":\s*"([^"\\]+)"/dg;
const ENTRY_IMG = /(?:<|&lt;)img\s(?:(?!&[gl]t;)[^<>])*?(?<=\s)src=(?:\\?"|&quot;)((?:(?!&quot;)[^"\\<>])+)/dg;

function inGroups(text: string, pattern: RegExp, wants: Share['wants'], offset = 0): Found[] {
  return [...text.matchAll(pattern)].map(({ indices }) => {
    const [start, end] = indices?.[1] ?? [0, 0];
    return { start: offset + start, end: offset + end, wants };
  });
}

function inTags(text: string, pattern: RegExp): Found[] {
  return [...text.matchAll(pattern)].flatMap(({ 0: written, index }): Found[] => {
    const tag = new HtmlReader(written);
    tag.next();
    const spanOf = (names: RegExp): Span | undefined => {
      const found = tag.attributes.find(({ name }) => names.test(name));
      return found && { start: index + found.start, end: index + found.end };
    };
    const url = spanOf(/^(content|url|href)$/);
    // Such facts are true of the source alone.
    if (url === undefined || spanOf(/^(length|filesize|width|height)$/)) return [];
    return [{ ...url, wants: 'shared', type: spanOf(/^type$/) }];
  });
}

function urlsIn(file: File): Found[] {
  const [path, text] = [file.path, textToSearch(file)];
  if (/\.x?html?$/i.test(path)) {
    if (!/(og|twitter):image/.test(text) || /og:image:(width|height|type)/.test(text)) return [];
    const scripts = [...text.matchAll(LINKED_DATA)];
    const linked = scripts.flatMap(({ 0: json, index }) => inGroups(json, JSON_IMAGE, 'shared', index));
    return [...inTags(text, SHARING_TAG), ...linked];
  }
  if (!/\.(xml|rss|atom|json)$/i.test(path) || !IS_FEED.test(text.slice(0, 1024))) return [];
  const pictures = /\.json$/i.test(path) ? inGroups(text, JSON_IMAGE, 'shared') : inTags(text, ENCLOSURE);
  return [...pictures, ...inGroups(text, ENTRY_IMG, 'last')];
}

const imageAt = (ctx: Context, url: string, from: string | undefined): string | undefined =>
  pathsOf(ctx, url, from).find((path) => (isRaster(path) || isSvg(path)) && Object.hasOwn(ctx.files, path));

export function sharesIn(ctx: Context, file: File, from: string | undefined): Share[] {
  return urlsIn(file).flatMap((found) => {
    const written = file.text.slice(found.start, found.end).replace(/(?:\?|(?<!&)#).*/s, '');
    const target = imageAt(ctx, decodeAttribute(written), from);
    if (target === undefined || (found.wants === 'last' && isSvg(target))) return [];
    const folder = /^.*(?:\/|&#x2F;|&#47;)/is.exec(written)?.[0] ?? '';
    return [{ ...found, target, start: found.start + folder.length, end: found.start + written.length }];
  });
}

/** An image that a page names for sharing. */
export interface Named {
  url: string;
  /** Whether the page names it, and not its site. */
  isOwn: boolean;
  target: string;
}

/** The images that a later `seo` and `feed` would name for a page, in that order. Neither works without the site's URL. */
export function namedForSharing(ctx: Context, { path, source, meta }: File): (Named | undefined)[] {
  if (ctx.data.site?.url === undefined) return [];
  const site: Data = layered(dataLayers(ctx.data, meta)).site ?? {};
  const { own, ofSite } = sharingImagesOf(meta, site);
  const isOwn = own.length > 0;
  return [...new Set([own[0] ?? ofSite[0], meta.image].map(imageUrlIn))].map((typed) => {
    if (typeof typed !== 'string') return undefined;
    const url = typed.trim();
    const target = (isOwn ? [source, path] : ['']).map((from) => imageAt(ctx, url, from)).find(Boolean);
    return target === undefined ? undefined : { url, isOwn, target };
  });
}
