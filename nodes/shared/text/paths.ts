/** The parts of a path in a tree. */

/** `posts/` for `posts/a.md`, and empty for a file at the root. */
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** `posts/a` for `posts/a.md`. A name such as `.htaccess` has no extension. */
export const withoutExtension = (path: string): string => path.replace(/(?<=[^/])\.[^./]+$/, '');
