/** Turns what went wrong in a node into what users see: source files with their true lines. */

import { locate, SourceLines } from '../disk/locate.js';
import { BuildError, reasonOf, type Warning } from '../errors/build-error.js';
import { Unreliable } from '../errors/unreliable.js';
import { featureName } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { userFrame } from '../modules/call-site.js';
import { Failure } from '../run/pin.js';
import type { Note } from '../run/scope.js';
import { relativeTo } from '../tree/path.js';

/** The errors that name their node already. That of a lazy node or a maker passes through the node that read its result. */
const blamed = new WeakSet<object>();

export function errorOf(error: unknown, vertex: Vertex, cwd: string): BuildError | Unreliable {
  if (error instanceof Unreliable || blamed.has(error as object)) return error as BuildError | Unreliable;
  const cause = error instanceof Failure ? error.cause : error;
  if (cause instanceof Unreliable || blamed.has(cause as object)) return cause as BuildError | Unreliable;
  const described = describe(error, cause, vertex, cwd);
  if (
    vertex.node.recipe.kind === 'metal' &&
    (vertex.node.recipe.lazy || Object.keys(vertex.node.recipe.makers).length > 0)
  )
    blamed.add(described);
  return described;
}

function describe(error: unknown, cause: unknown, { node }: Vertex, cwd: string): BuildError {
  const names = { node: node.recipe.kind === 'source' ? 'source' : featureName(node), createdAt: node.site.show(cwd) };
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
  const lines = [error.message, thrownAt && thrownAt !== names.createdAt && `thrown at ${thrownAt}`, error.others];
  const reason = lines.filter(Boolean).join('\n');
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
