import { type Context, type Page, urlOf } from 'brocsmith';
import {
  decodeAttribute,
  decodeUrl,
  encodePath,
  filesAt,
  isExternal,
  isPage,
  resolveReference,
  subPathOf,
  type Target,
} from '../html/index.js';
import { besideOriginal } from '../languages/original.js';
import { folderOf } from '../text/paths.js';
import { imagesTypedAs } from './listed-images.js';
import { movedFrom } from './moves.js';

/** Where a reference should lead. */
export interface Destination {
  /** From the tree's root, without the sub-path. */
  url: string;
  /** Whether it is relative, and leads there as it is written. */
  holds: boolean;
}

function sharedFolders(a: string, b: string): number {
  const [first, second] = [a.split('/'), b.split('/')];
  let count = 0;
  while (count < first.length - 1 && first[count] === second[count]) count++;
  return count;
}

const asWritten = ({ path, suffix }: Target): string => `/${encodePath(path)}${suffix}`;

/** Finds what the references of one page mean, now that it and their targets may have moved. */
export class Destinations {
  readonly subPath: string;

  constructor(
    private readonly ctx: Context,
    private readonly page: Page,
  ) {
    this.subPath = ctx.memo('sub-path', () => subPathOf(ctx.data.site?.url));
  }

  /**
   * `inBody` tells whether the page's author wrote the URL, and not a layout. `printedFrom` gives the other page whose
   * body it stands in, if there is one. Other hosts and `#…` give nothing.
   */
  of(url: string, inBody: () => boolean, printedFrom?: () => Page | undefined): Destination | undefined {
    if (isExternal(url)) return undefined;
    if (/^[/\\]/.test(url)) {
      // Menus and tag clouds put the same links on every page.
      const found = this.ctx.memo(`link ${url}`, () => this.#fromRoot(url));
      if (typeof found === 'string') return { url: found, holds: false };
      return { url: urlOf(this.#nearest(found.paths)[0] as string) + found.suffix, holds: false };
    }
    if (/^([#?]|$)/.test(url)) return undefined;
    return this.#relative(url, resolveReference(url, this.page.file.path) as Target, inBody, printedFrom);
  }

  /** The URL, or the files that have moved from there. It is the same for all pages. */
  #fromRoot(url: string): string | { paths: readonly string[]; suffix: string } {
    const target = resolveReference(url, '') as Target;
    const { path, suffix } = target;
    // What has moved from `/` changes with every new page of a list, and every page links there.
    if (filesAt(path).every(isPage) && this.#existing(path)) return url;
    // Whether another file is there is asked only if it matters, so that no page waits for a feed or a search index.
    const paths = this.#movedFrom(path);
    if (paths.length > 0) return this.#existing(path) ? url : { paths, suffix };
    const { subPath } = this;
    if (subPath === '' || !`/${path}/`.startsWith(`${decodeUrl(subPath)}/`) || this.#existing(path)) return url;
    const bare = { ...target, path: path.slice(decodeUrl(subPath).length) };
    const within = this.#existing(bare.path) ? [] : this.#movedFrom(bare.path);
    if (within.length > 0) return { paths: within, suffix };
    return url.startsWith(`${subPath}/`) ? url.slice(subPath.length) : asWritten(bare);
  }

  #relative(url: string, here: Target, inBody: () => boolean, printedFrom?: () => Page | undefined): Destination {
    const { path, source } = this.page.file;
    const kept = { url: asWritten(here), holds: true };
    const existing = this.#existing(here.path);
    const stayed = folderOf(source) === folderOf(path);
    if (existing && (stayed || !inBody())) return kept;
    const there = resolveReference(url, source) as Target;
    const beside = this.#existing(there.path);
    const [meant] = this.#nearest([...(beside ? [beside] : []), ...this.#movedFrom(there.path)]);
    if (meant !== undefined) return meant === existing ? kept : { url: urlOf(meant) + there.suffix, holds: false };
    const shared = existing ? undefined : besideOriginal(this.ctx, this.page, url);
    if (shared) return { url: asWritten(shared), holds: false };
    if (existing) return kept;
    const [renamed] = stayed ? [] : this.#nearest(this.#movedFrom(here.path));
    if (renamed !== undefined) return { url: urlOf(renamed) + here.suffix, holds: false };
    if (!inBody()) return this.#asMeantBy(printedFrom?.(), url) ?? this.#listedImage(url) ?? kept;
    // The target may join the tree later, so what the author wrote still starts at the source.
    return stayed ? kept : { url: asWritten(there), holds: false };
  }

  #asMeantBy(author: Page | undefined, url: string): Destination | undefined {
    const found = author && new Destinations(this.ctx, author).of(url, () => true);
    return found && { url: found.url, holds: false };
  }

  #listedImage(url: string): Destination | undefined {
    const urls = imagesTypedAs(this.ctx, url).flatMap(({ path, suffix }) => {
      const found = this.#existing(path) ?? this.#movedFrom(path)[0];
      return found === undefined ? [] : [urlOf(found) + suffix];
    });
    if (urls.length > 1)
      this.ctx.warn(
        `"${url}" is the image of ${urls.length} pages, and leads to no file from here. Give frontMatter the option fileKeys: ['image'].`,
      );
    return urls.length === 1 ? { url: urls[0] as string, holds: false } : undefined;
  }

  #existing(path: string): string | undefined {
    return filesAt(path).find((each) => each in this.ctx.files);
  }

  #movedFrom(path: string): readonly string[] {
    for (const each of filesAt(path.normalize())) {
      const found = movedFrom(this.ctx, each);
      if (found) return found;
    }
    // VitePress and Docusaurus let a link leave out `.md`.
    const isBare = /(^|\/)[^/.]+$/.test(path) && !this.#existing(path);
    return (isBare && movedFrom(this.ctx, `${path.normalize()}.md`)) || [];
  }

  /** Of files that had one path, in folders merged from several places or languages, the page means its neighbour. */
  #nearest(paths: readonly string[]): readonly string[] {
    if (paths.length < 2) return paths;
    const { path } = this.page.file;
    const depth = (each: string): number => each.split('/').length;
    return paths.toSorted((a, b) => sharedFolders(b, path) - sharedFolders(a, path) || depth(a) - depth(b));
  }
}

/**
 * `url`, which stands in the file at `path`, as `links` would write it: it leads to where its target is now, under the
 * sub-path of `site.url`. One that is right already, or leads to another host, stays as it is.
 */
export function finalUrl(url: string, path: string, ctx: Context): string {
  const page = ctx.page(path);
  if (!page) throw new Error(`There is no file "${path}".`);
  const destinations = new Destinations(ctx, page);
  const found = destinations.of(url, () => decodeAttribute(page.contents).includes(url));
  return found && !found.holds ? destinations.subPath + found.url : url;
}
