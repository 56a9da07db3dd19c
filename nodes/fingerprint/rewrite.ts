import type { Context, FileResult } from 'brocsmith';
import { isPage, splice } from '../html/index.js';
import type { Renaming } from './plan.js';
import { extensionAt, isStylesheet, linksIn } from './references.js';

/** Renames assets as planned, and puts the new names in pages and stylesheets. */
export function rewriteFiles(ctx: Context): Promise<void> {
  const renamingOf = (path: string): Renaming | undefined => {
    const renamings = ctx.inputs.plan?.data.renamings;
    return Object.hasOwn(renamings, path) ? renamings[path] : undefined;
  };
  return ctx.each('**', (file): FileResult => {
    const { path } = file;
    const canLink = (isPage(path) || isStylesheet(path)) && file.isText;
    const links = canLink ? linksIn(ctx, file, (target) => renamingOf(target) !== undefined) : [];
    const edits = links.map((link) => {
      const at = extensionAt(file.text, link);
      return { start: at, end: at, text: `.${renamingOf(link.target)?.hash}` };
    });
    const change = edits.length > 0 ? { text: splice(file.text, edits) } : {};
    const renaming = isPage(path) ? undefined : renamingOf(path);
    if (!renaming) return change;
    const renamed = { ...change, path: path.replace(/\.[^./]+$/, `.${renaming.hash}$&`) };
    return renaming.stays ? [renamed, change] : renamed;
  });
}
