import type { Data } from 'brocsmith';
import { layered } from '../../../site/data-layers.js';
import type { Done, Environment, Frame, RenderFunction } from './library.js';

/**
 * The variables and blocks of one template, and `this` in a filter. It stands in for the context class of Nunjucks,
 * which copies every variable and would so make each page depend on everything.
 */
export class Scope {
  readonly ctx: Data;
  readonly #blocks = new Map<string, RenderFunction[]>();
  readonly #exported = new Set<string>();

  constructor(
    readonly env: Environment,
    variables: Data,
    blocks: Record<string, RenderFunction>,
  ) {
    this.ctx = layered([variables]);
    for (const [name, block] of Object.entries(blocks)) this.addBlock(name, block);
  }

  lookup(name: string): unknown {
    if (name in this.ctx) return this.ctx[name];
    return Object.hasOwn(this.env.globals, name) ? this.env.globals[name] : undefined;
  }

  setVariable(name: string, value: unknown): void {
    this.ctx[name] = value;
  }

  getVariables(): Data {
    return this.ctx;
  }

  addBlock(name: string, block: RenderFunction): void {
    this.#blocks.set(name, [...(this.#blocks.get(name) ?? []), block]);
  }

  getBlock(name: string): RenderFunction {
    const block = this.#blocks.get(name)?.[0];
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
    const blocks = this.#blocks.get(name) ?? [];
    const outer = blocks[blocks.indexOf(block) + 1];
    if (!outer) throw new Error(`super() is called in the block "${name}", which no parent has.`);
    outer(env, this, frame, runtime, done);
  }

  addExport(name: string): void {
    this.#exported.add(name);
  }

  getExported(): Data {
    return Object.fromEntries([...this.#exported].map((name) => [name, this.ctx[name]]));
  }
}
