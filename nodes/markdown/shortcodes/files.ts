/** The other files of a site, as the readers of one page ask for them. */
import { posix } from 'node:path';
import { BuildError, type Context, type File } from 'brocsmith';
import { encodePath } from '../../shared/html/index.js';
import { withLinksFromPage } from '../../shared/markdown/included-links.js';
import { valueAt } from '../../shared/reading/key-path.js';
import { IncludedFiles, MISSING } from '../included-files.js';
import type { Surroundings } from './surroundings.js';

const PAGE = /(?:\/_?index)?(?:\.(?:mdx?|markdown|html?))?\/?$/i;

/** How many folders and names two paths have in common at their ends. Jekyll's `_docs` is often moved to `docs`. */
function sharedEnd(a: string, b: string): number {
  const [first = [], second = []] = [a, b].map((path) =>
    path
      .replace(/(^|\/)_/g, '$1')
      .split('/')
      .reverse(),
  );
  const index = first.findIndex((name, at) => name !== second[at]);
  return index < 0 ? first.length + Number(first.length === second.length) : index;
}

/** Hugo finds a page from here, from the root, or by its name alone, and Jekyll by a path that a move has often changed. */
function pageNamed(name: string, from: string, ctx: Context): string | undefined {
  // Hugo's `ref` names a page without its extension or its `/index`.
  const refOf = (path: string): string => `/${path}`.replace(PAGE, '').slice(1);
  const [beside, wanted] = [refOf(posix.join(posix.dirname(from), name)), refOf(name.replace(/^\/+/, ''))];
  const base = posix.basename(name.startsWith('/') ? wanted : beside).replace(/[^\p{L}\p{N} ._-]/gu, '?');
  const paths = ctx.list(base ? [`**/${base}{,.*}`, `**/${base}/{_,}index.*`] : '{_,}index.*');
  const rank = (path: string): number =>
    !name.startsWith('/') && refOf(path) === beside ? Infinity : sharedEnd(refOf(path), wanted);
  return paths.filter((path) => rank(path) > 0).sort((a, b) => rank(b) - rank(a))[0];
}

export function filesAround(
  file: File,
  ctx: Context,
): Pick<Surroundings, 'readFile' | 'relinked' | 'linkTo' | 'variable'> {
  const files = new IncludedFiles(file, ctx);
  const nameOf = (path: string): string =>
    posix.join(path.startsWith('~') ? '.' : files.root || '.', path.replace(/^~?\/*/, ''));
  const missing = new BuildError(MISSING);
  return {
    readFile(paths) {
      for (const path of paths) {
        const name = nameOf(path);
        try {
          const text = files.published(name, (reason) => {
            throw reason === MISSING
              ? missing
              : new BuildError(`Cannot include ${name}: it ${reason}`, { near: posix.basename(name) });
          });
          return { path: `~/${name}`, text: text ?? '' };
        } catch (error) {
          if (error !== missing) throw error;
        }
      }
      return undefined;
    },
    relinked: (markdown, path) =>
      withLinksFromPage(markdown, {
        page: file.origin ?? file.path,
        included: nameOf(path),
        exists: (name) => files.exists(name),
      }),
    linkTo(name) {
      const path = pageNamed(name, file.path, ctx);
      return path && `/${encodePath(path)}`;
    },
    variable: (name) =>
      name.startsWith('page.') ? valueAt(file.meta, name.slice('page.'.length)) : valueAt(ctx.data, name),
  };
}
