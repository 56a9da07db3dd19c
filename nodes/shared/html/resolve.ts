import { posix } from 'node:path';

/** Where a reference leads within the tree. */
export interface Target {
  /** Decoded, from the tree's root. A folder ends in `/`, and the root is empty. */
  path: string;
  /** The query and the fragment as they were written, with their `?` and `#`. */
  suffix: string;
  /** Decoded, without its `#`. */
  fragment: string;
  /** `root` for `/a`, `self` for `#a` and `?a`, and `relative` for the rest. */
  kind: 'root' | 'relative' | 'self';
}

/** Whether a URL names a scheme or a host, as `https://…`, `//…`, `mailto:…` and `data:…` do. */
export const isExternal = (url: string): boolean => /^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);

/** Undoes percent-encoding. A `%` that starts no valid sequence is itself, as in `100%.html`. */
export function decodeUrl(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/(%[\da-f]{2})+/gi, (escaped) => {
    try {
      return decodeURIComponent(escaped);
    } catch {
      return escaped;
    }
  });
}

/** A tree path as the path of a URL. */
export const encodePath = (path: string): string =>
  /^[\w./-]*$/.test(path) ? path : path.split('/').map(encodeURIComponent).join('/');

/** Resolves `url` as a browser would on the page at the tree path `from`. An external URL gives nothing. */
export function resolveReference(url: string, from: string): Target | undefined {
  if (isExternal(url)) return undefined;
  const cut = url.search(/[?#]/);
  const [written, suffix] = cut < 0 ? [url, ''] : [url.slice(0, cut), url.slice(cut)];
  const fragment = suffix.includes('#') ? decodeUrl(suffix.slice(suffix.indexOf('#') + 1)) : '';
  if (written === '') return { path: from, suffix, fragment, kind: 'self' };
  const decoded = decodeUrl(written.replaceAll('\\', '/')).replace(/(?<=^|\/)\.\.?$/, '$&/');
  const kind = decoded.startsWith('/') ? 'root' : 'relative';
  const joined = kind === 'root' ? decoded : `/${from.slice(0, from.lastIndexOf('/') + 1)}${decoded}`;
  return { path: (/\/[./]/.test(joined) ? posix.normalize(joined) : joined).slice(1), suffix, fragment, kind };
}

/** The files that a server tries for a target's path, in order. */
export function filesAt(path: string): string[] {
  return path === '' || path.endsWith('/') ? [`${path}index.html`] : [path, `${path}/index.html`];
}

/** The relative URL that leads from the page at the tree path `from` to the path `to`, which may be a folder's. */
export function relativeUrl(to: string, from: string): string {
  const [here, there] = [from.split('/').slice(0, -1), to.split('/')];
  let shared = 0;
  while (shared < here.length && shared < there.length - 1 && here[shared] === there[shared]) shared++;
  return '../'.repeat(here.length - shared) + encodePath(there.slice(shared).join('/')) || './';
}

/** The sub-path of `site.url`, without a final slash: `/blog` for `https://example.com/blog/`, else empty. */
export function subPathOf(siteUrl: unknown): string {
  if (typeof siteUrl !== 'string') return '';
  const path = URL.canParse(siteUrl) ? new URL(siteUrl).pathname : siteUrl;
  return path.startsWith('/') ? path.replace(/(?<!\/)\/+$/, '') : '';
}
