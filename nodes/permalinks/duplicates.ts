import { BuildError, type Context, type Data, type Page } from 'brocsmith';
import { warnOfUrl } from './check.js';
import type { Deduplicate, Settings } from './options.js';
import { keysFor, pathOf, type Target, targetOf } from './target.js';

type Way = 'index' | 'overwrite' | Deduplicate;

/** Gives the path for each target in turn. `pages` has the others, at the paths that they have by then. */
function chooser(way: Way, pages: Record<string, Page>, settings: Settings): (target: Target, path: string) => string {
  if (way === 'overwrite') return pathOf;
  if (way !== 'index') {
    return ({ stem }, path) => {
      const chosen = way(stem || '.', pages, path, { directoryIndex: settings.directoryIndex ?? 'index.html' });
      if (typeof chosen === 'string') return chosen.replaceAll('\\', '/').replace(/^\.?\//, '');
      const reason = chosen instanceof Error ? chosen.message : `"duplicates" must return a path, and gave ${chosen}.`;
      throw new BuildError(reason, { path });
    };
  }
  const counts = new Map<string, number>();
  return (target) => {
    const wanted = pathOf(target);
    let [chosen, count] = [wanted, counts.get(wanted) ?? 0];
    while (chosen in pages) chosen = pathOf({ ...target, stem: `${target.stem || 'index'}-${++count}` });
    counts.set(wanted, count);
    return chosen;
  };
}

/** Moves the pages in the order of their paths. Where one goes depends on those before it, so this sees them all. */
export function moveInTurn(ctx: Context, way: Way, settings: Settings): void {
  const pages: Record<string, Page> = Object.create(null);
  for (const path of ctx.list('**')) pages[path] = ctx.page(path) as Page;
  const given = { ...pages };
  const choose = chooser(way, pages, settings);
  const moves = new Map<string, { from: string; keys: Data }>();
  const lost = new Set<string>();
  for (const from of ctx.list(settings.match)) {
    if (lost.has(from)) continue;
    const target = targetOf(from, ctx.meta[from] as Data, ctx, settings);
    delete pages[from];
    const to = target ? choose(target, from) : from;
    if (to in pages) lost.add(moves.get(to)?.from ?? to);
    pages[to] = given[from] as Page;
    moves.set(to, { from, keys: keysFor(to, target, settings) });
  }
  for (const path of lost) delete ctx.files[path];
  // By way of another name, since a page may go where a later one still is.
  const moving = [...moves].filter(([to, { from }]) => to !== from);
  for (const [, { from }] of moving) ctx.move(from, `permalinks:moving/${from}`);
  for (const [to, { from }] of moving) ctx.move(`permalinks:moving/${from}`, to);
  for (const [to, { keys }] of moves) {
    Object.assign(ctx.meta[to] as Data, keys);
    warnOfUrl(ctx, to);
  }
}
