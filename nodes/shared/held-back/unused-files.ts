/** Holds back the pictures and attachments that only held-back pages use. */
import { type Context, type Input, metal, type Node } from 'brocsmith';
import { textToSearch } from '../text/to-search.js';
import { textsIn, usedIn } from './mentions.js';
import { MARK, NAMED, removeMarked } from './record.js';

/** `gather` can answer only with files, so one lies in this folder for a moment for each file that is in use. */
const IN_USE = '.brocsmith-in-use/';

/**
 * Every text file says which of those pictures it names, so an edit costs a look at one file, and a site whose held-back
 * pages name none pays nothing. `usedElsewhere` gives those of some paths that are used from outside the tree's files.
 */
export async function removeUnusedFiles(ctx: Context, usedElsewhere: (paths: string[]) => string[]): Promise<void> {
  const exists = (path: string): boolean => path in ctx.files;
  const paths = Object.keys(ctx.data[NAMED] ?? {}).filter((path) => exists(path) && ctx.meta[path]?.published !== true);
  if (paths.length === 0) return;
  await ctx.each('**', (file) => {
    const texts = [file.isText ? textToSearch(file) : '', ...textsIn(file.meta)];
    const used = texts.flatMap((text) => usedIn(text, paths, file.path, exists)).filter((path) => path !== file.path);
    return used.length > 0 ? { emit: Object.fromEntries(used.map((path) => [path, true])) } : undefined;
  });
  await ctx.gather((path) => ({ files: [{ path: IN_USE + path, text: '' }] }));
  const unnamed = paths.filter((path) => !exists(IN_USE + path));
  const spared = new Set(unnamed.length > 0 ? usedElsewhere(unnamed) : []);
  for (const path of paths) {
    if (exists(IN_USE + path)) delete ctx.files[IN_USE + path];
    else if (!spared.has(path)) Object.assign(ctx.meta[path] as object, { [MARK]: { kind: 'file' } });
  }
  removeMarked(ctx);
}

/** A node that does so for the whole site. A server waits for it only if a held-back page names a file. */
export function withoutUnusedFiles(input: Input, name: string): Node {
  return metal(
    input,
    (_files, ctx) => removeUnusedFiles(ctx, (paths) => textsIn(ctx.data.site).flatMap((text) => usedIn(text, paths))),
    { name, cacheKey: {}, writes: (data) => (Object.keys(data[NAMED] ?? {}).length === 0 ? {} : undefined) },
  );
}
