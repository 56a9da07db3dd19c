/** What a template engine is to brocsmith. An engine is one file in engines/ and one row in registry.ts and engines/index.ts. */
import type { Context, Data, Page } from 'brocsmith';
import type { Templates } from './templates.js';

/** A template, and where errors in it lie. Spread it into a `BuildError`'s options beside `line`. */
export interface Template {
  /** In the tree that `input` names, or else in the node's own. */
  readonly path: string;
  readonly input: string | undefined;
  readonly text: string;
}

/** One page on its way through a template. */
export interface Rendering {
  /** The layout or body, or what a helper is rendering. Includes do not change it. */
  readonly template: Template;
  /** What the template sees. Keys are read, and so recorded, only when asked for: never copy it whole. */
  readonly context: Data;
  readonly page: Page;
  /** Where includes and parents come from. Ask it for every page, as that records the dependency. */
  readonly templates: Templates;
  readonly ctx: Context;
  /** Renders another template for this page, in that template's engine, with `extra` over the context. */
  render(template: Template, extra?: Data): string;
}

/** A built-in helper, the same in every engine. Named arguments arrive as a last object. */
// biome-ignore lint/suspicious/noExplicitAny: templates pass whatever their authors wrote
export type Helper = (rendering: Rendering, ...args: any[]) => unknown;

/** A helper of the user's, called as the engine calls its own. */
// biome-ignore lint/suspicious/noExplicitAny: templates pass whatever their authors wrote
export type UserHelper = (...args: any[]) => unknown;

/** Markup from a helper, which engines print without escaping. */
export class Html {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

export interface EngineSettings {
  readonly builtIn: Readonly<Record<string, Helper>>;
  readonly helpers: Readonly<Record<string, UserHelper>>;
  readonly filters: Readonly<Record<string, UserHelper>>;
  /** The options of the engine's own library. */
  readonly options: Readonly<Data>;
}

/** It lasts as long as its node, so it may keep compiled templates, by their text. */
export interface Engine {
  render(template: Template, rendering: Rendering): string | Promise<string>;
  /** `text` as a value that the engine prints unescaped, if it has such values. */
  markup?(text: string): unknown;
}

export type EngineMaker<Peer> = (settings: EngineSettings, peer: Peer) => Engine;
