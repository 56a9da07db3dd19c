import type { Item } from '../../explain/outline.js';
import type { Arrow, View } from '../../explain/view.js';

/**
 * Places a graph in one column, so that it fits any window: a row for each box, with the result last. An arrow into the next row
 * goes straight down. All others from one box share a lane beside the column, and the shortest get the nearest lanes.
 */
export class Lanes {
  readonly #rows = new Map<Item, number>();
  readonly #lanes = new Map<Item, number>();
  /** For each lane, the first and last rows of the stretches that are taken. */
  readonly #taken: [number, number][][] = [];

  constructor({ boxes }: View) {
    for (const item of boxes.keys()) this.#rows.set(item, this.#rows.size);
    const lastRows = new Map<Item, number>();
    for (const arrow of [...boxes.values()].flat())
      if (!this.isStraight(arrow)) lastRows.set(arrow.from, this.rowOf(arrow.to));
    const stretches = [...lastRows].map(([item, last]) => ({ item, first: this.rowOf(item), last }));
    for (const { item, first, last } of stretches.sort((a, b) => a.last - a.first - (b.last - b.first))) {
      let lane = this.#taken.findIndex((taken) => taken.every(([from, to]) => to <= first || from >= last));
      if (lane < 0) lane = this.#taken.push([]) - 1;
      this.#taken[lane]?.push([first, last]);
      this.#lanes.set(item, lane);
    }
  }

  get count(): number {
    return this.#taken.length;
  }

  rowOf(item: Item): number {
    return this.#rows.get(item) as number;
  }

  laneOf({ from }: Arrow): number {
    return this.#lanes.get(from) as number;
  }

  isStraight({ from, to }: Arrow): boolean {
    return this.rowOf(to) === this.rowOf(from) + 1;
  }
}
