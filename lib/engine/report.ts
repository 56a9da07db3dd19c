/** Turns what went wrong in a node into what users see: source files with their true lines. */

import { locate, SourceLines } from '../disk/locate.js';
import { BuildError, reasonOf, type Warning } from '../errors/build-error.js';
import { Unreliable } from '../errors/unreliable.js';
import type { Vertex } from '../graph/plan.js';
import { userFrame } from '../modules/call-site.js';
import { Failure } from '../run/pin.js';
import type { Note } from '../run/scope.js';
import { relativeTo } from '../tree/path.js';

export function errorOf(error: unknown, { node }: Vertex, cwd: string): BuildError | Unreliable {
  if (error instanceof Unreliable) return error;
  const cause = error instanceof Failure ? error.cause : error;
  if (cause instanceof Unreliable) return cause;
  const names = { node: node.recipe.kind === 'source' ? 'source' : node.name, createdAt: node.site.show(cwd) };
  if (!(error instanceof Failure)) {
    const place = error instanceof BuildError ? error.place : {};
    return new BuildError(reasonOf(error), {
      ...place,
      ...names,
      cause: error instanceof BuildError ? error.cause : error,
    });
  }
  const { clue } = error;
  const line = locate(clue, new SourceLines(cwd));
  const frame = cause instanceof Error && !(cause instanceof BuildError) ? userFrame(cause.stack) : undefined;
  const thrownAt = frame && `${relativeTo(cwd, frame.file)}:${frame.line}`;
  const reason = thrownAt && thrownAt !== names.createdAt ? `${error.message}\nthrown at ${thrownAt}` : error.message;
  return new BuildError(reason, { ...names, path: clue.path, line, column: line && clue.column, cause });
}

/** The warnings of all nodes in order. One that several nodes or files give is listed once. */
export function warningsOf(
  nodes: readonly (readonly [name: string, notes: readonly Note[]])[],
  cwd: string,
): Warning[] {
  const warnings = new Map<string, Warning>();
  const sources = new SourceLines(cwd);
  for (const [node, notes] of nodes) {
    for (const note of notes) {
      const { message, path } = note;
      const key = `${message}\0${path}\0${note.line}\0${note.key}\0${note.near}`;
      if (warnings.has(key)) continue;
      const warning: Warning = path === undefined ? { message, node } : { message, node, path };
      if (note.seen || note.key !== undefined || note.near !== undefined) {
        // Finding the line opens the source file, which is too dear for thousands of warnings that nobody prints.
        Object.defineProperty(warning, 'line', { enumerable: true, get: () => locate(note, sources) });
      } else if (note.line !== undefined) warning.line = note.line;
      warnings.set(key, warning);
    }
  }
  return [...warnings.values()];
}
