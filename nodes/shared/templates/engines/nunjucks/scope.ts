import type { Data } from 'brocsmith';
import type { Variables } from '../../variables.js';
import type { Done, Environment, Frame, RenderFunction } from './library.js';

/**
 * The variables and blocks of one template, and `this` in a filter. It stands in for the context class of Nunjucks,
 * which copies every variable and would so make each page depend on everything.
 */
export class Scope {
  #blocks: Map<string, RenderFunction[]> | undefined;
  #exported: Set<string> | undefined;

  constructor(
    readonly env: Environment,
    readonly variables: Variables,
    blocks: Record<string, RenderFunction>,
  ) {
    for (const name in blocks) this.addBlock(name, blocks[name] as RenderFunction);
  }

  get ctx(): Data {
    return this.variables.view;
  }

  lookup(name: string): unknown {
    const value = this.variables.get(name);
    return value === undefined && Object.hasOwn(this.env.globals, name) ? this.env.globals[name] : value;
  }

  setVariable(name: string, value: unknown): void {
    this.variables.set(name, value);
  }

  getVariables(): Data {
    return this.ctx;
  }

  addBlock(name: string, block: RenderFunction): void {
    this.#blocks ??= new Map();
    this.#blocks.set(name, [...(this.#blocks.get(name) ?? []), block]);
  }

  getBlock(name: string): RenderFunction {
    const block = this.#blocks?.get(name)?.[0];
    if (!block) throw new Error(`There is no block "${name}".`);
    return block;
  }

  getSuper(
    env: unknown,
    name: string,
    block: RenderFunction,
    frame: Frame,
    runtime: unknown,
    done: Done<string>,
  ): void {
    const blocks = this.#blocks?.get(name) ?? [];
    const outer = blocks[blocks.indexOf(block) + 1];
    if (!outer) throw new Error(`super() is called in the block "${name}", which no parent has.`);
    outer(env, this, frame, runtime, done);
  }

  addExport(name: string): void {
    this.#exported ??= new Set();
    this.#exported.add(name);
  }

  getExported(): Data {
    return Object.fromEntries([...(this.#exported ?? [])].map((name) => [name, this.variables.get(name)]));
  }
}
