import { isAbsolute, posix, relative, sep } from 'node:path';

/** Anything that `checkPath` may have to mend or refuse. */
const UNUSUAL = /^$|^[a-z]:|[\\\0]|(^|\/)\.{0,2}(\/|$)/i;

/** The normal form of a path in a tree. Throws if it is absolute or leaves the tree. */
export function checkPath(path: unknown): string {
  if (typeof path !== 'string') throw new Error(`A path must be a string, not ${typeof path}.`);
  if (!UNUSUAL.test(path)) return path.toWellFormed();
  const normal = posix.normalize(path.replaceAll('\\', '/'));
  if (/^([a-z]:)?\//i.test(normal)) throw new Error(`The path "${path}" is absolute. Paths start at the tree's root.`);
  if (normal === '..' || normal.startsWith('../')) throw new Error(`The path "${path}" leaves the tree.`);
  if (normal === '.' || normal.endsWith('/') || normal.includes('\0')) {
    throw new Error(`The path ${JSON.stringify(path)} does not name a file.`);
  }
  return normal.toWellFormed();
}

/** The URL of a file in a served tree: `posts/café/index.html` is at `/posts/caf%C3%A9/`. */
export function urlOf(path: string): string {
  const short = path === 'index.html' || path.endsWith('/index.html') ? path.slice(0, -10) : path;
  return `/${/^[\w./-]*$/.test(short) ? short : short.split('/').map(encodeURIComponent).join('/')}`;
}

/** A path without its extension. */
export const stemOf = (path: string): string => path.replace(/(?<=[^/])\.[^./]+$/, '');

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** A path on disk as seen from `cwd`, written alike on every system. */
export function relativeTo(cwd: string, file: string): string {
  return relative(cwd, file).split(sep).join('/');
}

/** Whether `file` is `folder` or lies in it. Both are absolute paths on disk. */
export function isWithin(folder: string, file: string): boolean {
  const way = relative(folder, file);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The extension in lower case, with its dot. */
export function typeOf(path: string): string {
  const dot = path.lastIndexOf('.');
  return dot > path.lastIndexOf('/') + 1 ? path.slice(dot).toLowerCase() : '';
}

/** The key that holds the ending of a page which has its final URL already, but is still to be rendered. */
export const UNRENDERED = 'page:unrendered';

/** The path that a page will have once it is rendered. `ending` is the value of its key `UNRENDERED`. */
export function servedAt(path: string, ending: unknown): string {
  const isAhead = typeof ending === 'string' && ending !== '' && path.endsWith(ending);
  return isAhead ? `${path.slice(0, -ending.length)}.html` : path;
}
