import type { Context, File, FileResult, TreeReader } from 'brocsmith';
import { shortHash } from '../shared/bundling/bundle.js';
import { HTML, keepingMark, splice } from '../shared/html/index.js';
import { withTrueIntegrity } from '../shared/links/integrity.js';
import { SHARING } from '../shared/links/sharing-image.js';
import { tailsOf } from './mentions.js';
import { isStylesheet } from './references.js';
import { type Findings, markFor } from './scan.js';

/** Renames the assets that pages and stylesheets link to, and puts the new names in those. */
export async function rewriteFiles(ctx: Context): Promise<void> {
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
  const relinked = (file: File): string | undefined => {
    const edits = findingsOf(file.path).links.flatMap(([target, at]) => {
      const hash = hashOf(target);
      return hash === undefined ? [] : { start: at, end: at, text: `.${hash}` };
    });
    return edits.length > 0 ? splice(file.text, edits) : undefined;
  };
  const earlier = (path: string): Buffer | undefined => {
    const old = [path, path.replace(/\.[\da-f]+(\.[^./]+)$/, '$1')].find((each) => Object.hasOwn(scanned.files, each));
    return old === undefined ? undefined : scanned.bytes(old);
  };
  await ctx.each(`!${HTML}`, (file): FileResult => {
    const { path } = file;
    const text = relinked(file);
    const change = text === undefined ? {} : { text };
    const hash = findingsOf(path).hash && isMarked('linked', path) && hashOf(path);
    if (!hash) return change;
    const renamed = { ...change, path: path.replace(/\.[^./]+$/, `.${hash}$&`) };
    // Something that is not rewritten names it, so it stays under its old name too.
    return tailsOf(path).some((tail) => isMarked('mentioned', tail)) ? [renamed, change] : renamed;
  });
  // Pages come last, since `integrity` is the hash of a file as it ends up.
  await ctx.each(HTML, (file) => {
    const { links, hasIntegrity } = findingsOf(file.path);
    // The URL in that note may be out of date now.
    const meta = file.meta[SHARING] && { [SHARING]: undefined };
    if (links.length === 0 && !hasIntegrity) return { meta };
    const linked = relinked(file) ?? file.text;
    const text = hasIntegrity ? withTrueIntegrity(ctx, file.path, linked, earlier) : linked;
    return { meta, text: text === file.text ? undefined : keepingMark(file, text) };
  });
}
