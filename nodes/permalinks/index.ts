import { type Context, feature, type Input, metal, type Node } from 'brocsmith';
import { TRAILING_SLASH } from '../shared/site/own-place.js';
import { refuseCaseTwins, warnOfUrl } from './check.js';
import { moveInTurn } from './duplicates.js';
import { type PermalinksOptions, type Settings, settingsOf } from './options.js';
import { keysFor, pathOf, targetOf } from './target.js';

export type { Linkset, PermalinksOptions, SlugOptions } from './options.js';

async function moveEach(ctx: Context, settings: Settings): Promise<void> {
  await ctx.each(settings.match, (file) => {
    const target = targetOf(file.path, file.meta, ctx, settings);
    const path = target ? pathOf(target) : file.path;
    const meta = keysFor(path, target, settings);
    const emit = typeof file.meta.url === 'string' ? { [path]: true } : undefined;
    return { path, meta: Object.keys(meta).length > 0 ? meta : undefined, emit };
  });
  // Only now is it known which URLs there are.
  await ctx.gather((path) => warnOfUrl(ctx, path));
}

/**
 * Moves `about.html` to `about/index.html`, or to where a pattern or the page's own `permalink` says.
 *
 * A `404.html` in a folder stays too, unless a pattern moves it.
 *
 * A later `permalinks` for all pages leaves alone those that a pattern has placed. One whose `match` names a folder or a file,
 * such as `posts/**`, moves them again.
 */
export const permalinks = feature('permalinks', (input: Input, given: PermalinksOptions | string = {}): Node => {
  const options = typeof given === 'string' ? { pattern: given } : given;
  const settings = settingsOf(options);
  const { duplicates = 'error', trailingSlash } = options;
  const moved = metal(
    input,
    (_files, ctx) => {
      if (trailingSlash) ctx.data[TRAILING_SLASH] = true;
      return duplicates === 'error' ? moveEach(ctx, settings) : moveInTurn(ctx, duplicates, settings);
    },
    { name: 'permalinks', calls: settings.calls },
  );
  return metal(moved, (_files, ctx) => refuseCaseTwins(ctx), {
    name: 'permalinks check',
    foresees: ['path'],
    cacheKey: {},
  });
});
