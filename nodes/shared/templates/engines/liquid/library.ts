/** The types of LiquidJS, which the project installs. */
import type * as LiquidJs from 'liquidjs';

export type Library = typeof LiquidJs;
export type { Context, Emitter, Liquid, Template as Parsed } from 'liquidjs';

/** LiquidJS runs a template as generators, which yield what they need the value of. */
export type Steps<Result = void> = Generator<unknown, Result, never>;
