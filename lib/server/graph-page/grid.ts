import type { Item } from '../../explain/outline.js';
import type { Arrow, View } from './view.js';

export interface Cell {
  row: number;
  column: number;
}

/**
 * Places a graph so that it reads downwards, with the result last. A chain keeps to one column, and a node stands as
 * close above the nodes that use it as it can.
 */
export function arrange({ boxes }: View): Map<Item, Cell> {
  const items = [...boxes.keys()];
  const arrowsInto = (item: Item): Arrow[] => boxes.get(item) ?? [];
  const heights = new Map<Item, number>();
  const heightOf = (item: Item): number => heights.get(item) ?? 0;
  for (const item of items.toReversed()) {
    for (const { from } of arrowsInto(item)) heights.set(from, Math.max(heightOf(from), heightOf(item) + 1));
  }
  const top = Math.max(0, ...heights.values());
  const cells = new Map<Item, Cell>();
  const taken = new Set<string>();
  /** The inputs that hang on `item` in the drawing: a node with several users goes with the nearest. */
  const ownInputs = (item: Item): Item[] =>
    arrowsInto(item)
      .map(({ from }) => from)
      .filter((from) => !cells.has(from) && heightOf(from) === heightOf(item) + 1);
  const place = (last: Item, leftmost: number): void => {
    const chain: Item[] = [];
    for (let item: Item | undefined = last; item; item = ownInputs(item)[0]) chain.push(item);
    let column = leftmost;
    while (chain.some((item) => taken.has(`${heightOf(item)} ${column}`))) column++;
    for (const item of chain) {
      taken.add(`${heightOf(item)} ${column}`);
      cells.set(item, { row: top - heightOf(item), column });
    }
    for (const item of chain.toReversed()) {
      for (const input of ownInputs(item)) if (!cells.has(input)) place(input, column + 1);
    }
  };
  place(items.at(-1) as Item, 0);
  return cells;
}
