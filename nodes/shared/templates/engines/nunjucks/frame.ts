import type { Data } from 'brocsmith';
import type { Source, Variables } from '../../variables.js';

/** What a frame asks of the one around it. */
interface Outer {
  lookup(name: string): unknown;
  /** The frame that has the variable. */
  holderOf(name: string): Frame | undefined;
}

/** The variables of a loop, a block or a macro. It stands in for the class of Nunjucks, which splits each name that it sets. */
export class Frame implements Outer, Source {
  topLevel = false;
  #variables: Map<string, unknown> | undefined;

  constructor(
    readonly parent?: Outer,
    private readonly isolatesWrites = false,
  ) {}

  set(name: string, value: unknown, resolveUp = false): void {
    const isOwn = !resolveUp || this.isolatesWrites || this.#variables?.get(name) !== undefined;
    const holder = (isOwn ? undefined : this.parent?.holderOf(name)) ?? this;
    holder.#variables ??= new Map();
    holder.#variables.set(name, value);
  }

  /** Sets `loop` for the next turn. */
  turn(index: number, length: number): void {
    const loop = (this.#variables?.get('loop') || {}) as Data;
    loop.index = index + 1;
    loop.index0 = index;
    loop.revindex = length - index;
    loop.revindex0 = length - index - 1;
    loop.first = index === 0;
    loop.last = index === length - 1;
    loop.length = length;
    this.set('loop', loop);
  }

  lookup(name: string): unknown {
    const value = this.#variables?.get(name);
    return value === undefined ? this.parent?.lookup(name) : value;
  }

  holderOf(name: string): Frame | undefined {
    return this.#variables?.get(name) === undefined ? this.parent?.holderOf(name) : this;
  }

  push(isolateWrites?: boolean): Frame {
    return new Frame(this, isolateWrites);
  }

  pop(): Outer | undefined {
    return this.parent;
  }

  own(name: string): unknown {
    return this.lookup(name);
  }

  ownNames(): string[] {
    return [];
  }

  /** The frame of an include that reads this one through `seen`. A `set` in a loop reaches out of it, as in Nunjucks. */
  seenThrough(seen: Variables, onWrite: () => void): Frame {
    const holderOf = (name: string): Frame | undefined => {
      if (seen.own(name) === undefined) return undefined;
      onWrite();
      return this.holderOf(name);
    };
    return new Frame({ lookup: (name) => seen.own(name), holderOf }, true);
  }
}
