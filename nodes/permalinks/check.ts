import { BuildError, type Context, type Data } from 'brocsmith';
import { resolveReference } from '../kit.js';
import { filesAt, isPage } from '../shared/html/index.js';

/** Of two paths that differ only in letter case or Unicode form, one matches these. */
const NOT_FOLDED = ['**/*[!a-z0-9._-]*', '**/*[!a-z0-9._-]*/**'];

const fold = (path: string): string => path.normalize().toLowerCase();

/** On most desktop systems such pages would overwrite each other. It runs only when a path that may have a twin changes. */
export function refuseCaseTwins(ctx: Context): void {
  const seen = new Map<string, string>();
  const odd = ctx.list(NOT_FOLDED).filter(isPage);
  for (const path of [...new Set([...odd, ...odd.map(fold).filter((each) => each in ctx.files)])].sort()) {
    const folded = fold(path);
    const twin = seen.get(folded);
    seen.set(folded, path);
    if (twin === undefined) continue;
    const [first, second] = [twin, path].map((each) => ctx.page(each)?.file);
    const reason = `${first?.source} and ${second?.source} get URLs that differ only in letter case: ${first?.url} and ${second?.url}.`;
    throw new BuildError(reason, { path });
  }
}

/** In other tools `url` moves a page. Here it changes only the links to it, which suits a URL on another site or of a download. */
export function warnOfUrl(ctx: Context, path: string): void {
  const meta = ctx.meta[path] as Data;
  const { url } = meta;
  const target = typeof url === 'string' ? resolveReference(url, '') : undefined;
  if (!target || target.kind === 'self' || (/\.[a-z]\w*$/i.test(target.path) && !isPage(target.path))) return;
  const exists = (file: string): boolean => file in ctx.files || file.replace(/\.html$/, '.md') in ctx.files;
  if (filesAt(target.path).some(exists) || [meta.aliases].flat().includes(url)) return;
  const at = ctx.page(path)?.file.url;
  ctx.warn(
    `Links to this page lead to its "url", where no page is: it is at ${at}. To move it, write "permalink" in place of "url".`,
    {
      path,
      key: 'url',
    },
  );
}
