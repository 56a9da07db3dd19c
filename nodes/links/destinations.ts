import { type Context, type Page, urlOf } from 'brocsmith';
import { decodeUrl, encodePath, filesAt, resolveReference, subPathOf, type Target } from '../html/index.js';
import { besideOriginal } from '../i18n/original.js';
import { usedMoves } from './moves.js';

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

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
const asWritten = ({ path, suffix }: Target): string => `/${encodePath(path)}${suffix}`;

/** Finds what the references of one page mean, now that it and their targets may have moved. Needs `usingMoves`. */
export class Destinations {
  readonly subPath: string;
  readonly #file: Page['file'];

  constructor(
    private readonly ctx: Context,
    private readonly page: Page,
  ) {
    this.subPath = subPathOf(ctx.data.site?.url);
    this.#file = page.file;
  }

  /** `inBody` tells whether the page's author wrote the URL, and not a layout. Other hosts and `#…` give nothing. */
  of(url: string, inBody: () => boolean): Destination | undefined {
    const target = resolveReference(url, this.#file.path);
    if (!target || target.kind === 'self') return undefined;
    return target.kind === 'root'
      ? { url: this.#fromRoot(url, target), holds: false }
      : this.#relative(url, target, inBody);
  }

  #fromRoot(url: string, target: Target): string {
    const { subPath } = this;
    const prefixed = subPath !== '' && `/${target.path}/`.startsWith(`${decodeUrl(subPath)}/`);
    // Without a sub-path to tell from a folder of the same name, most links need no look at their target.
    if (!prefixed && this.#movedFrom(target.path).length === 0) return url;
    if (this.#existing(target.path)) return url;
    const [moved] = this.#nearest(this.#movedFrom(target.path));
    if (moved !== undefined) return urlOf(moved) + target.suffix;
    const bare = { ...target, path: target.path.slice(decodeUrl(subPath).length) };
    const [within] = this.#existing(bare.path) ? [] : this.#nearest(this.#movedFrom(bare.path));
    if (within !== undefined) return urlOf(within) + target.suffix;
    return url.startsWith(`${subPath}/`) ? url.slice(subPath.length) : asWritten(bare);
  }

  #relative(url: string, here: Target, inBody: () => boolean): Destination {
    const { path, source } = this.#file;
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
    if (existing || stayed) return kept;
    const [renamed] = this.#nearest(this.#movedFrom(here.path));
    if (renamed !== undefined) return { url: urlOf(renamed) + here.suffix, holds: false };
    // The target may join the tree later, so what the author wrote still starts at the source.
    return inBody() ? { url: asWritten(there), holds: false } : kept;
  }

  #existing(path: string): string | undefined {
    return filesAt(path).find((each) => this.ctx.page(each));
  }

  #movedFrom(path: string): string[] {
    const moves = usedMoves(this.ctx);
    for (const each of filesAt(path.normalize())) {
      const found = moves[each];
      if (Array.isArray(found)) return found;
    }
    return [];
  }

  /** Of files that had one path, in folders merged from several places or languages, the page means its neighbour. */
  #nearest(paths: readonly string[]): readonly string[] {
    if (paths.length < 2) return paths;
    const { path } = this.#file;
    const depth = (each: string): number => each.split('/').length;
    return paths.toSorted((a, b) => sharedFolders(b, path) - sharedFolders(a, path) || depth(a) - depth(b));
  }
}
