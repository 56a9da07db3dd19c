/**
 * A callback of `each` or `gather` is skipped for a file whose result is known, so what it adds to a variable around it
 * would miss that file. Such a step is noticed here, and is then done whole and on one thread.
 */
import { Reach } from '../modules/reach.js';

/** The callback of a node, and those of all the user's nodes in its graph. */
export interface UserCallbacks {
  own: object;
  all: readonly object[];
}

const reachOf = (values: readonly object[], without?: ReadonlySet<string>): Reach =>
  new Reach(values, { without, isShallow: true });

export class OuterWrites {
  /** Variables that no node reads, such as a log. What is missing in them cannot reach the output. */
  readonly #unread: ReadonlySet<string>;
  readonly #before: Reach;
  readonly #nodeBefore: Reach;

  constructor(
    private readonly callback: object,
    private readonly node: UserCallbacks,
  ) {
    const own = reachOf([node.own]);
    const read = new Set(own.written.size > 0 ? node.all.flatMap((other) => [...reachOf([other]).read]) : []);
    this.#unread = new Set([...own.written].filter((name) => !read.has(name)));
    this.#nodeBefore = this.#unread.size === 0 ? own : reachOf([node.own], this.#unread);
    this.#before = reachOf([callback], this.#unread);
  }

  get haveHappened(): boolean {
    return reachOf([this.callback], this.#unread).state !== this.#before.state;
  }

  get areLikely(): boolean {
    return this.#before.written.size > 0 || this.haveHappened;
  }

  /** A variable outside the node's callback is not made anew for each run, and nothing can make up for that. */
  get warning(): string | undefined {
    if (reachOf([this.node.own], this.#unread).state === this.#nodeBefore.state) return undefined;
    const names = [...this.#nodeBefore.written].map((name) => `"${name}"`).join(', ') || 'a variable';
    return (
      `The callback for each file changes ${names} outside the node, which a later build does not start afresh. ` +
      'Return { emit } and collect that with ctx.gather, or share work through ctx.memo.'
    );
  }
}
