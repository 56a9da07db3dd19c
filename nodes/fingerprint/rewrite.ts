import type { Context, File, FileResult, TreeReader } from 'brocsmith';
import { splice } from '../kit.js';
import { shortHash } from '../shared/bundling/bundle.js';
import { HTML, keepingMark } from '../shared/html/index.js';
import { withTrueIntegrity } from '../shared/links/integrity.js';
import { SHARING } from '../shared/links/sharing-image.js';
import { tailsOf } from './mentions.js';
import { isStylesheet } from './references.js';
import { type Findings, markFor } from './scan.js';

const scannedIn = (ctx: Context): TreeReader => ctx.inputs.scanned as TreeReader;
const findingsOf = (ctx: Context, path: string): Findings => scannedIn(ctx).meta[path]?.fingerprint;
const isMarked = (ctx: Context, ...mark: Parameters<typeof markFor>): boolean =>
  Object.hasOwn(scannedIn(ctx).files, markFor(...mark));

function hashOf(ctx: Context, path: string): string | undefined {
  return ctx.memo(path, () => {
    // Under two names, a module would run twice.
    if (isMarked(ctx, 'imported', path)) return undefined;
    if (!isStylesheet(path)) return findingsOf(ctx, path).hash;
    // A stylesheet's text will hold the hashes of all that it leads to, so its own covers those.
    const reached = new Set([path]);
    for (const each of reached) {
      const targets = findingsOf(ctx, each).links.map(([target]) => target);
      for (const target of targets.sort()) reached.add(target);
    }
    return shortHash([...reached].map((each) => findingsOf(ctx, each).hash).join());
  });
}

function relinked(ctx: Context, file: File): string | undefined {
  const edits = findingsOf(ctx, file.path).links.flatMap(([target, at]) => {
    const hash = hashOf(ctx, target);
    return hash === undefined ? [] : { start: at, end: at, text: `.${hash}` };
  });
  return edits.length > 0 ? splice(file.text, edits) : undefined;
}

/** Renames the assets that pages and stylesheets link to, and puts the new names in the stylesheets. */
export function renameAssets(ctx: Context): Promise<void> {
  return ctx.each(`!${HTML}`, (file): FileResult => {
    const { path } = file;
    const text = relinked(ctx, file);
    const change = text === undefined ? {} : { text };
    const hash = findingsOf(ctx, path).hash && isMarked(ctx, 'linked', path) && hashOf(ctx, path);
    if (!hash) return change;
    const renamed = { ...change, path: path.replace(/\.[^./]+$/, `.${hash}$&`) };
    // Something that is not rewritten names it, so it stays under its old name too.
    return tailsOf(path).some((tail) => isMarked(ctx, 'mentioned', tail)) ? [renamed, change] : renamed;
  });
}

/** Puts the new names in the pages. They come last, since `integrity` is the hash of a file as it ends up. */
export function rewritePages(ctx: Context): Promise<void> {
  const scanned = scannedIn(ctx);
  const earlier = (path: string): Buffer | undefined => {
    const old = [path, path.replace(/\.[\da-f]+(\.[^./]+)$/, '$1')].find((each) => Object.hasOwn(scanned.files, each));
    return old === undefined ? undefined : scanned.bytes(old);
  };
  return ctx.each(HTML, (file) => {
    const { links, hasIntegrity } = findingsOf(ctx, file.path);
    // The URL in that note may be out of date now.
    const meta = file.meta[SHARING] && { [SHARING]: undefined };
    if (links.length === 0 && !hasIntegrity) return { meta };
    const linked = relinked(ctx, file) ?? file.text;
    const text = hasIntegrity ? withTrueIntegrity(ctx, file.path, linked, earlier) : linked;
    return { meta, text: text === file.text ? undefined : keepingMark(file, text) };
  });
}
