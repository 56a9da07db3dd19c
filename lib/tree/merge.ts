import { byPath, type Entry, makeEntry, withIdentity } from './entry.js';
import { type Fields, mergeDeep } from './fields.js';
import { Meta } from './meta.js';
import { collision, Tree } from './tree.js';

const HINT = ' Rename one, or merge with { overwrite: true } to let the later win.';

const RENAMED = '>merge:';

export function mergeData(all: readonly Fields[]): Fields {
  return all.reduce<unknown>(mergeDeep, all[0] ?? Tree.empty.data) as Fields;
}

/** One tree from many. Data merges deeply, and the later value wins. */
export function mergeTrees(trees: readonly Tree[], overwrite: boolean): Tree {
  if (trees.length < 2) return trees[0] ?? Tree.empty;
  const entries: Entry[] = [];
  for (const entry of withUniqueIds(trees).sort(byPath)) {
    const last = entries.at(-1);
    if (last?.path !== entry.path) entries.push(entry);
    else if (overwrite) entries[entries.length - 1] = entry;
    else if (last.content.hash !== entry.content.hash) throw collision(entry.path, last, entry, HINT);
    else if (last.meta !== entry.meta) {
      const meta = last.meta.with(Meta.fromFields(entry.meta.fields));
      entries[entries.length - 1] = makeEntry(last, last.path, last.content, meta, last.body);
    }
  }
  const data = mergeData(trees.map((tree) => tree.data));
  return new Tree(entries, data, trees.find((tree) => tree.aside)?.aside);
}

/**
 * One source file may arrive by two routes, say as a page and as a download. Links to it should lead to the page, so
 * a tree with data, which is where links are kept, has the first claim to an identity.
 */
function withUniqueIds(trees: readonly Tree[]): Entry[] {
  const hasData = (tree: Tree): number => Number(Object.keys(tree.data).length > 0);
  const claims = trees.toSorted((a, b) => hasData(b) - hasData(a));
  const largest = trees.reduce((a, b) => (b.entries.length > a.entries.length ? b : a));
  const renamed = new Map<Tree, Map<string, string>>();
  const contest = (id: string): void => {
    const holders = claims.filter((tree) => isIn(tree, id));
    const path = holders[0]?.find(id)?.path;
    for (const tree of holders) {
      const rival = tree.find(id) as Entry;
      if (rival.path !== path)
        renamed.set(tree, (renamed.get(tree) ?? new Map()).set(id, `${id}${RENAMED}${rival.path}`));
    }
  };
  // Any contested identity is also in a tree other than the largest, which so need not be walked.
  for (const tree of trees) if (tree !== largest) for (const { id } of tree.entries) contest(id);
  const lists = trees.map((tree) => {
    const ids = renamed.get(tree);
    return ids ? tree.entries.map((entry) => withIdentity(entry, ids.get(entry.id) ?? entry.id)) : tree.entries;
  });
  return ([] as Entry[]).concat(...lists);
}

function isIn(tree: Tree, id: string): boolean {
  const entry = tree.find(id);
  return entry !== undefined && (!tree.aside || tree.get(entry.path) === entry);
}

/** The files that pass `test`, with the others set aside. */
export function splitTree(tree: Tree, test: (path: string) => boolean): Tree {
  const [chosen, others]: [Entry[], Entry[]] = [[], []];
  for (const entry of tree.entries) (test(entry.path) ? chosen : others).push(entry);
  return new Tree(chosen, tree.data, new Tree(others, undefined, tree.aside));
}

/** What a branch made of `split`, together with the files that were set aside. */
export function rejoinTree(split: Tree, made: Tree): Tree {
  const others = split.aside as Tree;
  const entries = withUniqueIds([others, made]);
  return others.derive(entries, made.data, true);
}

/** Whether `joined` has every file of the trees that it was made from, each as it was. */
export function isPlainUnion(kind: 'merge' | 'rejoin', trees: readonly Tree[], joined: Tree): boolean {
  const parts = kind === 'merge' ? trees : [trees[0]?.aside, trees[1]];
  if (kind === 'merge' && trees.some(({ aside }) => aside)) return false;
  const size = parts.reduce((sum, part) => sum + (part?.entries.length ?? 0), 0);
  return joined.entries.length === size && !joined.entries.some(({ id }) => id.includes(RENAMED));
}
