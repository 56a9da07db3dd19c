/** Finds out what each file refers to, and from that which assets get which hash. */
import { posix } from 'node:path';
import { type Context, matcher, type Pattern, type TreeReader } from 'brocsmith';
import { shortHash } from '../bundling/bundle.js';
import { isPage } from '../html/index.js';
import { importsIn, mentionsIn, tailsOf } from './mentions.js';
import { isStylesheet, linksIn } from './references.js';

interface Findings {
  /** For an asset, the hash of its contents as they are now. */
  hash?: string;
  links: string[];
  mentions: string[];
  imports: string[];
}

/** What becomes of an asset. */
export interface Renaming {
  hash: string;
  /** Something that is not rewritten names it, so it stays under its old name too. */
  stays: boolean;
}

/** Files in which a name is no reference, or that are too large and too many to be worth reading. */
const SILENT = /\.(map|md|txt|a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|pdf|zip)$/i;

/** The extensions of the assets, to look for in other files. */
export function extensionsOf(paths: readonly string[]): string[] {
  const extensions = paths.map((path) => posix.extname(path).slice(1).toLowerCase());
  return [...new Set(extensions)].filter((extension) => /^\w+$/.test(extension)).sort();
}

/** Notes each file's findings in its metadata, as `fingerprint`. */
export function scanFiles(ctx: Context, pattern: Pattern): Promise<void> {
  const matches = matcher(pattern);
  const isAsset = (path: string): boolean =>
    posix.extname(path) !== '' && !isPage(path) && matches(path) && Object.hasOwn(ctx.files, path);
  return ctx.each('**', (file) => {
    const { path } = file;
    const findings: Findings = { links: [], mentions: [], imports: [] };
    if (isAsset(path)) findings.hash = shortHash(file.bytes);
    if (!SILENT.test(path) && file.isText) {
      const links = linksIn(ctx, file, isAsset);
      const isScript = /\.[cm]?js$/i.test(path);
      // Bundlers name their sources in comments.
      const text = isScript ? file.text.replace(/^[ \t]*\/\/.*/gm, '') : file.text;
      findings.links = [...new Set(links.map(({ target }) => target))].sort();
      findings.mentions = mentionsIn(text, ctx.inputs.kinds?.data.extensions, links);
      findings.imports = isScript ? importsIn(text, path) : [];
    }
    return { meta: { fingerprint: findings } };
  });
}

/** The assets that pages and stylesheets link to, by path. */
export function planRenamings(scanned: TreeReader): Record<string, Renaming> {
  const all = new Map<string, Findings>(scanned.list('**').map((path) => [path, scanned.meta[path]?.fingerprint]));
  const gathered = (key: 'links' | 'mentions' | 'imports'): Set<string> => {
    const names = new Set<string>();
    for (const findings of all.values()) for (const name of findings[key]) names.add(name);
    return names;
  };
  const [linked, mentioned, imported] = [gathered('links'), gathered('mentions'), gathered('imports')];
  // Under two names, a module would run twice.
  const renamed = [...linked].filter((path) => !imported.has(path)).sort();
  /** A stylesheet's text will hold the hashes of all that it leads to, so its own covers those. */
  const hashOf = (path: string): string => {
    if (!isStylesheet(path)) return all.get(path)?.hash as string;
    const reached = new Set([path]);
    for (const each of reached) for (const target of all.get(each)?.links ?? []) reached.add(target);
    return shortHash([...reached].map((each) => all.get(each)?.hash).join());
  };
  return Object.fromEntries(
    renamed.map((path) => [path, { hash: hashOf(path), stays: tailsOf(path).some((tail) => mentioned.has(tail)) }]),
  );
}
