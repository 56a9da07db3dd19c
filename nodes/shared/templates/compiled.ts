import type { Template } from './template.js';

/** Compiled templates by path. */
export type CompiledTemplates<Compiled = unknown> = Map<string, { text: string; compiled: Compiled }>;

/** Keeps the compiled form of each template in `known`, until its text changes. */
export function compiledOnce<Compiled>(
  compile: (template: Template) => Compiled,
  known: CompiledTemplates = new Map(),
): (template: Template) => Compiled {
  return (template) => {
    // Page bodies are rendered once each, so keeping them would only take memory.
    if (template.input === undefined) return compile(template);
    let entry = known.get(template.path);
    if (entry?.text !== template.text) {
      entry = { text: template.text, compiled: compile(template) };
      known.set(template.path, entry);
    }
    // From now on the two are the same string, which takes no time to compare.
    entry.text = template.text;
    return entry.compiled as Compiled;
  };
}
