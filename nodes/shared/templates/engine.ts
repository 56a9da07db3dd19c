/** What a template engine is to brocsmith. An engine is one file or folder in engines/ and one row in registry.ts and engines/index.ts. */
import type { Data } from 'brocsmith';
import type { CompiledTemplates } from './compiled.js';
import type { Engine, Rendering, TemplateRun } from './rendering.js';
import type { PageCalls } from './user-code/page-calls.js';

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
  readonly locals: Readonly<Data>;
  /** Follows the calls of the user's functions. */
  readonly calls: PageCalls;
  /** Where the engine keeps compiled templates for later runs. */
  readonly compiled: CompiledTemplates;
  readonly run: TemplateRun;
}

export type EngineMaker<Peer> = (settings: EngineSettings, peer: Peer) => Engine;
