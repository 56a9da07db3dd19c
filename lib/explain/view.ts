/** The boxes and arrows that stand for an outline, with some of its items opened to show their parts. */

import type { Vertex } from '../graph/plan.js';
import { edgesInto } from './edges.js';
import { chainOf, type Item, type Outline } from './outline.js';

export interface Arrow {
  from: Item;
  to: Item;
  /** The name under which it is read; none if its files pass through. */
  use: string | undefined;
}

export class View {
  /** The items that are drawn, each after its inputs, with the arrows that lead into it. */
  readonly boxes = new Map<Item, Arrow[]>();

  /** The items that `isOpen` accepts are shown as their parts. */
  constructor(
    private readonly outline: Outline,
    root: Vertex,
    private readonly isOpen: (item: Item) => boolean,
  ) {
    this.#visit(this.#boxOf(outline.itemOf(root) as Item));
  }

  #boxOf(item: Item): Item {
    return chainOf(item).findLast((each) => each === item || !this.isOpen(each)) as Item;
  }

  #visit(box: Item): void {
    if (this.boxes.has(box)) return;
    const arrows = this.#arrowsInto(box);
    for (const { from } of arrows) this.#visit(from);
    this.boxes.set(box, arrows);
  }

  /** An input's files pass through a box only if they pass through each node on the way to its result. Else it is only read. */
  #arrowsInto(box: Item): Arrow[] {
    const arrows = new Map<Item, Arrow>();
    const uses = new Map<Vertex, string | undefined>();
    for (const vertex of box.vertices.toReversed()) {
      for (const edge of edgesInto(vertex)) {
        const use = uses.get(vertex) ?? edge.use;
        const from = this.#boxOf(this.outline.inputOf(vertex, edge.slot) as Item);
        if (use === undefined || !uses.has(edge.from)) uses.set(edge.from, use);
        if (from !== box && (use === undefined || !arrows.has(from))) arrows.set(from, { from, to: box, use });
      }
    }
    return [...arrows.values()].sort((a, b) => Number(a.use !== undefined) - Number(b.use !== undefined));
  }
}
