/** From a request's path to a file of the tree. Nothing here touches the disk, so no spelling can lead outside. */
import type { Entry } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import { urlOf } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import { type Redirect, redirectRules } from './redirect-rules.js';

const DEEPEST_404 = 16;

export interface Target {
  /** The decoded parts of the path. */
  names: string[];
  isFolder: boolean;
  /** With its question mark, or empty. */
  query: string;
  /** The first parts of `names`, if another server has mounted the site at that path. */
  mount: readonly string[];
}

export type Route = { status: 200; entry: Entry } | { status: 404; entry?: Entry } | { status: 302; location: string };

/** Nothing if the text is no well-formed path. */
export function parseTarget(url: string): Target | undefined {
  const [, path, query = ''] = /^(\/[^?#]*)(\?[^#]*)?/.exec(url) ?? [];
  try {
    const names = path?.split('/').filter(Boolean).map(decodeName);
    if (!names || names.some((name) => name === '.' || name === '..' || /[/\\\0]/.test(name))) return undefined;
    return { names, isFolder: path?.endsWith('/') === true, query, mount: [] };
  } catch {
    return undefined;
  }
}

/** Browsers send a `%` that begins no escape as it is, as in `100%.html`. */
function decodeName(name: string): string {
  return decodeURIComponent(name.replace(/%(?![\da-f]{2})/gi, '%25'));
}

/** Whether a path is that of `folder` or lies in it. */
export function isBelow(names: readonly string[], folder: readonly string[]): boolean {
  return folder.every((name, depth) => names[depth] === name);
}

export function siteUrlOf(tree: Tree): URL | undefined {
  const url = getField(getField(tree.data, 'site'), 'url');
  const isUrl = typeof url === 'string' && /^(https?:)?\//i.test(url) && URL.canParse(url, 'http://localhost');
  return isUrl ? new URL(url, 'http://localhost') : undefined;
}

/** The parts of the path below which the tree is served: that of `site.url`, after `mount` unless it starts with that. */
export function baseOf(tree: Tree, mount: readonly string[] = []): string[] {
  const names = parseTarget(siteUrlOf(tree)?.pathname ?? '')?.names ?? [];
  return isBelow(names, mount) ? names : [...mount, ...names];
}

/** The URL at which the file at `path` is served. */
export function servedUrl(base: readonly string[], path: string): string {
  return urlOf([...base, path].join('/'));
}

function toFile(tree: Tree, { names, isFolder, query }: Target): Route {
  const base = baseOf(tree);
  if (base.length > 0 && names.length === 0) return { status: 302, location: servedUrl(base, '') + query };
  if (isBelow(names, base)) {
    const inside = names.slice(base.length);
    const file = isFolder ? undefined : tree.get(inside.join('/'));
    if (file) return { status: 200, entry: file };
    const index = tree.get([...inside, 'index.html'].join('/'));
    if (index && isFolder) return { status: 200, entry: index };
    // Not a permanent redirect: a browser would keep that for every later project on this port.
    if (index) return { status: 302, location: servedUrl(base, index.path) + query };
    // A language or a section may have a page of its own for this.
    for (let depth = Math.min(inside.length, DEEPEST_404); depth > 0; depth--) {
      const entry = tree.get([...inside.slice(0, depth), '404.html'].join('/'));
      if (entry) return { status: 404, entry };
    }
  }
  return { status: 404, entry: tree.get('404.html') ?? tree.get('404/index.html') };
}

/** The rules of the `_redirects` file that was read last. */
let rules: { key: string; find: ReturnType<typeof redirectRules> } | undefined;

function redirectFor(tree: Tree, { names, isFolder, query }: Target): Redirect | undefined {
  const content = tree.get('_redirects')?.content;
  if (!content?.isText) return undefined;
  if (rules?.key !== content.key) rules = { key: content.key, find: redirectRules(content.text) };
  return rules.find(`/${[...names.map(encodeURIComponent), ...(isFolder ? [''] : [])].join('/')}${query}`);
}

/** A file wins over a rule of `_redirects` that is not forced. */
function toFileOrRule(tree: Tree, target: Target): Route {
  const found = toFile(tree, target);
  const redirect = redirectFor(tree, target);
  if (!redirect || (found.status !== 404 && !redirect.force)) return found;
  const { to, status } = redirect;
  const local = /^\/(?!\/)/.test(to) ? parseTarget(to) : undefined;
  // The server is no proxy, so it sends the browser to another host even where the rule would fetch from there.
  if (!local || (status >= 300 && status < 400)) {
    const withQuery = to.includes('?') ? to : to.replace(/(?=#)|$/, () => target.query);
    return { status: 302, location: withQuery.replace(/[^!-~]+/g, (text) => encodeURI(text)) };
  }
  const shown = [false, true].map((isFolder) => toFile(tree, { ...local, isFolder }));
  const entry = shown.find((each) => each.status === 200)?.entry;
  if (!entry) return shown[1] as Route;
  return status === 200 ? { status, entry } : { status: 404, entry };
}

/** The answer to a request. A mount path that `site.url` lacks is taken off the request, and put back before a redirect. */
export function route(tree: Tree, target: Target): Route {
  const { names, mount } = target;
  if (isBelow(baseOf(tree), mount)) return toFileOrRule(tree, target);
  const found = toFileOrRule(tree, { ...target, names: names.slice(mount.length) });
  if (found.status !== 302) return found;
  return { status: 302, location: found.location.replace(/^\/(?!\/)/, () => servedUrl(mount, '')) };
}
