import { type Context, type Input, metal, type Node, type Page, type TreeReader } from 'brocsmith';

/** For each path that files once had, where they are now. Several sources may have had the same one. */
export type Moves = Record<string, string[]>;

const MARKUP = /(?<=[^/])\.[^./]+$/;

/** A page is also known by the `.html` name that it had between being rendered and being moved. */
export function movesIn(tree: TreeReader): Moves {
  const moves = new Map<string, string[]>();
  for (const path of tree.list('**')) {
    const page = tree.page(path) as Page;
    const source = page.file.source.normalize();
    if (source === path || page.copyOf) continue;
    for (const old of new Set([source, /\.html$/i.test(path) ? source.replace(MARKUP, '.html') : source])) {
      if (old !== path) moves.set(old, [...(moves.get(old) ?? []), path]);
    }
  }
  return Object.fromEntries(moves);
}

/** For `uses`: the moves of `input` as data, so that a page depends only on those that it looks up. */
export function usingMoves(input: Input, name: string): { moves: Node } {
  const gather = (_files: unknown, ctx: Context): void => {
    ctx.data.moves = movesIn(ctx.inputs.tree as TreeReader);
  };
  return { moves: metal([], gather, { name: `${name} moves`, uses: { tree: input }, cacheKey: {} }) };
}

/** The moves in a node that has `usingMoves`. */
export const usedMoves = (ctx: Context): Moves => (ctx.inputs.moves as TreeReader).data.moves;
