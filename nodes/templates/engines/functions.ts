import { type EngineSettings, Html, type Rendering, type UserHelper } from '../engine.js';

/** All helpers as plain functions for one page, for engines in which a template is code. Markup comes as a string. */
export function functionsFor({ builtIn, helpers }: EngineSettings, rendering: Rendering): Record<string, UserHelper> {
  const functions: Record<string, UserHelper> = {};
  for (const [name, helper] of Object.entries(builtIn)) {
    functions[name] = (...args) => {
      const value = helper(rendering, ...args);
      return value instanceof Html ? value.text : value;
    };
  }
  return { ...functions, ...helpers };
}
