/** An index from the paths that files once had to where they are now. */
import { type Context, type Data, type Input, metal, type Node, type TreeReader } from 'brocsmith';
import { isCopy } from '../site/marks.js';
import { partOf } from './parts.js';

const MARKUP = /(?<=[^/])\.[^./]+$/;
/** Few enough that each costs little to keep, and enough that one file's move gathers only a small part of a site. */
const PARTS = 32;
/** The index has this file if the page of some folder has left it. */
const FOLDERS = '.brocsmith-moved-folders';

/** The file of the index whose metadata has the old path. Paths that differ only in their extension share one. */
const partFor = (old: string): string => `.brocsmith-moves-${partOf(old.replace(MARKUP, ''), PARTS)}`;

/** A page is also known by the `.html` name that it had between being rendered and being moved. */
function oldPaths(source: string, path: string): string[] {
  const rendered = /\.html$/i.test(path) ? source.replace(MARKUP, '.html') : source;
  return rendered === source || rendered === path ? [source] : [source, rendered];
}

/** Where rendering, and `permalinks` without a pattern, take a file. Such moves are looked up, and need no index. */
function usualPlaces(old: string): string[] {
  const stem = old.replace(MARKUP, '');
  return [`${stem}.html`, `${stem}/index.html`];
}

async function index(_files: unknown, ctx: Context): Promise<void> {
  await ctx.each('**', (file) => {
    const source = file.source.normalize();
    if (source === file.path) return undefined;
    const leftFolder = oldPaths(source, file.path).some((old) => /(^|\/)index\.html$/.test(old));
    const isUsual = usualPlaces(source).includes(file.path);
    if ((isUsual && !leftFolder) || isCopy(file.meta)) return undefined;
    return { emit: { ...(!isUsual && { [partFor(source)]: source }), ...(leftFolder && { [FOLDERS]: '' }) } };
  });
  await ctx.gather((path, items) => {
    const meta: Data = {};
    for (const { from, value: source } of path === FOLDERS ? [] : items)
      for (const old of oldPaths(source, from)) meta[`/${old}`] = [...(meta[`/${old}`] ?? []), from];
    return { files: [{ path, text: '', meta }] };
  });
}

const indexes = new WeakMap<object, Node>();

/** For `uses`: the moves of `input`, in a form in which a page depends only on those that it looks up. */
export function usingMoves(input: Input, name: string): { moves: Node } {
  const known = typeof input === 'object' ? indexes.get(input) : undefined;
  return { moves: known ?? metal(input, index, { name: `${name} moves`, cacheKey: {} }) };
}

/** Lets the next node use the index of `node`, which moves, adds and removes no file. */
export function passingOn({ moves }: { moves: Node }, node: Node): Node {
  indexes.set(node, moves);
  return node;
}

/** Where the files are that were at `old`, in a node that has `usingMoves`. Several sources may have had one path. */
export function movedFrom(ctx: Context, old: string): readonly string[] | undefined {
  const tree = ctx.inputs.moves as TreeReader;
  const usual = usualPlaces(old).filter((path) => {
    const page = path === old ? undefined : tree.page(path);
    const source = page?.file.source.normalize() ?? path;
    return source !== path && oldPaths(source, path).includes(old) && !isCopy(page);
  });
  const paths = [...usual, ...(tree.meta[partFor(old)]?.[`/${old}`] ?? [])];
  return paths.length > 0 ? paths.sort() : undefined;
}

/** If not, no link to a folder needs mending. */
export const hasMovedFolders = (ctx: Context): boolean => FOLDERS in (ctx.inputs.moves as TreeReader).files;
