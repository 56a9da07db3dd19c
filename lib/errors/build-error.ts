/**
 * Errors and warnings, in the one form that the terminal, the browser's overlay and programs all get.
 *
 * A node knows a problem only as it sees it: by a path in its tree, and a line in text that earlier nodes have changed. The user
 * needs the source file and its true line. So the reason and the place are kept apart, and the builder corrects the place before
 * it shows them. The rest of this folder words the parts that many messages share.
 */

/** Where a problem lies. Everything is optional; the builder turns it into a source file and its true line. */
export interface Place {
  /** A path in the node's tree, or else a file on disk. Inside `ctx.each` it defaults to the current file. */
  path?: string;
  /** The name in `uses` of the tree that `path` is in. */
  input?: string;
  /** The line, from 1, in the text as the node sees it. */
  line?: number;
  /** The column, from 1. */
  column?: number;
  /** A front matter key, to report the line that sets it. */
  key?: string;
  /** A piece of text, to report the first source line that holds it. */
  near?: string;
}

/** The options of a {@link BuildError}: where the problem lies, and what caused it. */
export interface BuildErrorOptions extends Place {
  /** The name of the node that failed. The builder fills it in. */
  node?: string;
  /** Where that node was created, as `file:line`. The builder fills it in. */
  createdAt?: string;
  /** The error behind this one. */
  cause?: unknown;
  /** The warnings of the nodes that were done. The builder fills them in. */
  warnings?: readonly Warning[];
}

/** A problem that did not stop the build. */
export interface Warning {
  /** The problem alone, without the node and the place. */
  message: string;
  /** The name of the node that noticed it. */
  node: string;
  /** The source file, relative to `cwd`. */
  path?: string;
  /** The line in that file, from 1. */
  line?: number;
}

const BRAND = Symbol.for('brocsmith.BuildError');

/** What a failed build rejects with. A node throws one to say where the problem lies. */
export class BuildError extends Error {
  /** The problem alone, without the node and the place that `message` adds. */
  readonly reason: string;
  /** The name of the node that failed. */
  readonly node: string | undefined;
  /** The source file, relative to `cwd`. */
  readonly path: string | undefined;
  /** The line in that file, from 1. */
  readonly line: number | undefined;
  /** The column in that line, from 1. */
  readonly column: number | undefined;
  /** Where the node was created, as `file:line`. */
  readonly createdAt: string | undefined;
  /** The place as the thrower gave it. */
  declare readonly place: Place;
  /** The warnings of the nodes that were done before the build failed, which may explain the failure. */
  declare readonly warnings: readonly Warning[];

  /** `reason` is the problem alone. The node and the place are added to it in `message`. */
  constructor(reason: string, { node, createdAt, cause, warnings = [], ...place }: BuildErrorOptions = {}) {
    super(describe(reason, node, place, createdAt), cause === undefined ? undefined : { cause });
    this.name = 'BuildError';
    this.reason = reason;
    this.node = node;
    this.path = place.path;
    this.line = place.line;
    this.column = place.column;
    this.createdAt = createdAt;
    Object.defineProperties(this, { place: { value: place }, warnings: { value: warnings }, [BRAND]: { value: true } });
  }

  /** A third-party node may bring its own copy of this package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

/** `file:line`, as editors and terminals link it. */
export function showPlace({ path, line }: Place): string | undefined {
  return path !== undefined && line !== undefined ? `${path}:${line}` : path;
}

function describe(reason: string, node: string | undefined, place: Place, createdAt: string | undefined): string {
  const where = showPlace(place);
  const head = node === undefined ? where : `${node} failed${where ? ` on ${where}` : ''}`;
  const lines = [...(head ? [head] : []), ...reason.split('\n')];
  if (createdAt) lines.push(`node created at ${createdAt}`);
  return lines.join('\n  ');
}

/** The text of anything that was thrown. */
export function reasonOf(error: unknown): string {
  if (error instanceof BuildError) return error.reason;
  if (!(error instanceof Error)) return String(error);
  return error.name === 'Error' ? error.message : `${error.name}: ${error.message}`;
}
