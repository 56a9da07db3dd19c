import type { Template } from './engine.js';

/** Keeps the compiled form of each template until its text changes. */
export function compiledOnce<Compiled>(compile: (template: Template) => Compiled): (template: Template) => Compiled {
  const known = new Map<string, { text: string; compiled: Compiled }>();
  return (template) => {
    // Page bodies are rendered once each, so keeping them would only take memory.
    if (template.input === undefined) return compile(template);
    let entry = known.get(template.path);
    if (entry?.text !== template.text) {
      entry = { text: template.text, compiled: compile(template) };
      known.set(template.path, entry);
    }
    return entry.compiled;
  };
}
