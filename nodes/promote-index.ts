import { BuildError, type Context, type File, feature, metal, type Page } from 'brocsmith';
import { relativeUrl, replaceUrls, resolveReference, scanHtml } from './kit.js';
import { filesAt, HTML, isPage } from './shared/html/index.js';
import { asCopyOf, isCopy } from './shared/site/marks.js';

const INDEX = 'index.html';

const asksForIndex = (page: Page): boolean => page.index === true && !isCopy(page);

function refuseRivals(ctx: Context): void {
  const [first, second] = ctx
    .having('index')
    .filter(isPage)
    .map((path) => ctx.page(path) as Page)
    .filter(asksForIndex)
    .map(({ file }) => file);
  if (first && second) {
    const reason = `Both ${first.source} and ${second.source} have "index: true", and the site has one index.html.`;
    throw new BuildError(reason, { path: second.path, key: 'index' });
  }
  const occupant = ctx.page(INDEX)?.file;
  if (first && occupant && first.path !== INDEX) {
    const reason = `${first.source} has "index: true", but ${occupant.source} is the site's index.html already.`;
    throw new BuildError(reason, { path: first.path, key: 'index' });
  }
}

/** The text of a page in a folder, with the relative URLs that worked there made to work at the root. */
function atRoot({ path, text }: File, ctx: Context): string {
  const { references, base } = scanHtml(text);
  return replaceUrls(text, base === undefined ? references : [], ({ url }) => {
    const target = resolveReference(url, path);
    const works = target?.kind === 'relative' && filesAt(target.path).some((each) => each === INDEX || ctx.page(each));
    return works ? relativeUrl(target.path, INDEX) + target.suffix : undefined;
  });
}

/** Makes the page with `index: true` the site's `index.html` as well. */
export const promoteIndex = feature('promoteIndex', {}, (input, _options: Record<string, never>) => {
  return metal(
    metal(input, (_files, ctx) => refuseRivals(ctx), { name: 'promoteIndex check' }),
    (_files, ctx) =>
      ctx.each(HTML, (file) => {
        const page = ctx.page(file.path) as Page;
        if (!asksForIndex(page) || file.path === INDEX) return undefined;
        const text = file.path.includes('/') && file.isText ? atRoot(file, ctx) : undefined;
        return [{}, { path: INDEX, text, meta: { ...asCopyOf(page), permalink: false, alternates: undefined } }];
      }),
    { name: 'promoteIndex' },
  );
});
