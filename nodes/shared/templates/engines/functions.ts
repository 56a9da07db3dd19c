import { type EngineSettings, Html, type UserHelper } from '../engine.js';
import type { Rendering } from '../rendering.js';

/** The helpers `wanted` as plain functions for one page, for engines in which a template is code. Markup comes as a string. */
export function functionsFor(
  { builtIn, helpers }: EngineSettings,
  rendering: Rendering,
  wanted: Iterable<string> = Object.keys({ ...builtIn, ...helpers }),
): Record<string, UserHelper> {
  const functions: Record<string, UserHelper> = {};
  for (const name of wanted) {
    if (Object.hasOwn(helpers, name)) functions[name] = helpers[name] as UserHelper;
    else if (Object.hasOwn(builtIn, name)) {
      functions[name] = (...args) => {
        const value = builtIn[name]?.(rendering, ...args);
        return value instanceof Html ? value.text : value;
      };
    }
  }
  return functions;
}
