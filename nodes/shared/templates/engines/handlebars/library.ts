/** The parts of Handlebars that its published types leave out. */
import type { Data } from 'brocsmith';
import { lazily } from '../../../libraries/lazily.js';

// Its one-file build loads in a third of the time.
export const library = lazily<typeof import('handlebars')>('handlebars/dist/handlebars.js');

export type Environment = ReturnType<ReturnType<typeof library>['create']>;

/** The last argument of a partial. */
export interface PartialOptions extends Data {
  name: string;
  hash?: Data;
  data?: Data;
  partials?: Data;
  /** The block of `{{#> name}}`. */
  fn?: unknown;
}

/** What a helper gets as `options.fn`. */
export type Block = import('handlebars').HelperOptions['fn'];

export type Program = (context: unknown, options: PartialOptions) => string;

/** What compiled code calls. Each template has one. */
export interface Container {
  lookupProperty(parent: Data, name: string): unknown;
  invokePartial(partial: unknown, context: unknown, options: PartialOptions): string;
}

/** Compiled code, which is not yet tied to an environment. */
export interface Specification {
  main(container: Container, ...rest: unknown[]): string;
}
