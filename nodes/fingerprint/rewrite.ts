import type { Context, FileResult, TreeReader } from 'brocsmith';
import { shortHash } from '../shared/bundling/bundle.js';
import { splice } from '../shared/html/index.js';
import { tailsOf } from './mentions.js';
import { isStylesheet } from './references.js';
import { type Findings, markFor } from './scan.js';

/** Renames the assets that pages and stylesheets link to, and puts the new names in those. */
export function rewriteFiles(ctx: Context): Promise<void> {
  const scanned = ctx.inputs.scanned as TreeReader;
  const findingsOf = (path: string): Findings => scanned.meta[path]?.fingerprint;
  const isMarked = (...mark: Parameters<typeof markFor>): boolean => Object.hasOwn(scanned.files, markFor(...mark));
  const hashOf = (path: string): string | undefined =>
    ctx.memo(path, () => {
      // Under two names, a module would run twice.
      if (isMarked('imported', path)) return undefined;
      if (!isStylesheet(path)) return findingsOf(path).hash;
      // A stylesheet's text will hold the hashes of all that it leads to, so its own covers those.
      const reached = new Set([path]);
      for (const each of reached) {
        const targets = findingsOf(each).links.map(([target]) => target);
        for (const target of targets.sort()) reached.add(target);
      }
      return shortHash([...reached].map((each) => findingsOf(each).hash).join());
    });
  return ctx.each('**', (file): FileResult => {
    const { path } = file;
    const { hash: isAsset, links } = findingsOf(path);
    const edits = links.flatMap(([target, at]) => {
      const hash = hashOf(target);
      return hash === undefined ? [] : { start: at, end: at, text: `.${hash}` };
    });
    const change = edits.length > 0 ? { text: splice(file.text, edits) } : {};
    const hash = isAsset && isMarked('linked', path) && hashOf(path);
    if (!hash) return change;
    const renamed = { ...change, path: path.replace(/\.[^./]+$/, `.${hash}$&`) };
    // Something that is not rewritten names it, so it stays under its old name too.
    return tailsOf(path).some((tail) => isMarked('mentioned', tail)) ? [renamed, change] : renamed;
  });
}
