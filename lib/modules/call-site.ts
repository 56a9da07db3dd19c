import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isWithin, relativeTo } from '../tree/path.js';
import { currentLoad } from './current-load.js';
import { CODE_FOLDER } from './own-package.js';
import { isInstalled } from './specifiers.js';

export interface Frame {
  file: string;
  line: number;
  column: number;
}

/** For each compiled module that this process has loaded, the version of what it was compiled from. */
export const compiledFrom = new Map<string, string>();

/** Marks a caller that is not a path but a version, since brocsmith loaded the code and knows what ran. */
export const LOADED = 'loaded:';

function* framesOf(stack: string): Generator<Frame> {
  for (const [, place = '', line, column] of stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):(\d+)\)?$/gm)) {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    if (isAbsolute(file)) yield { file, line: Number(line), column: Number(column) };
  }
}

/** Maps a frame in a compiled module back to its source. `undefined` for code that the compiler added. */
function original(frame: Frame): Frame | undefined {
  if (!compiledFrom.has(frame.file)) return frame;
  try {
    const map = new SourceMap(JSON.parse(readFileSync(`${frame.file}.map`, 'utf8')));
    const found = map.findEntry(frame.line - 1, frame.column - 1);
    if (!('originalSource' in found) || !found.originalSource) return undefined;
    const file = resolve(dirname(frame.file), decodeURIComponent(found.originalSource));
    return { file, line: found.originalLine + 1, column: found.originalColumn + 1 };
  } catch {
    return frame;
  }
}

/** The innermost place in a stack trace that is the user's own code. */
export function userFrame(stack: string | undefined): Frame | undefined {
  const isUsers = ({ file }: Frame): boolean => !isWithin(CODE_FOLDER, file) && !isInstalled(file);
  for (const frame of framesOf(stack ?? '')) {
    const found = (compiledFrom.has(frame.file) || isUsers(frame)) && original(frame);
    if (found) return found;
  }
  return undefined;
}

/** A stack trace with the user's own files and lines in place of the compiled ones. */
export function mapStack(stack: string): string {
  return stack.replace(/file:\/\/\S+?:\d+:\d+/g, (place) => {
    const [frame] = framesOf(` at ${place}`);
    const found = frame && compiledFrom.has(frame.file) && original(frame);
    return found ? `${found.file}:${found.line}:${found.column}` : place;
  });
}

/** Whether `fn` was called by brocsmith's own code, or by Node's for it. */
export function isCalledByOwnCode(fn: CallableFunction): boolean {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, fn);
  for (const { file } of framesOf(trace.stack ?? '')) return file.startsWith(OWN_CODE);
  return true;
}

const [OWN_CODE, ENGINE] = [join(CODE_FOLDER, sep), join(CODE_FOLDER, 'lib', sep)];

/** The innermost file outside the engine, unless that is brocsmith's too. */
function callingFile(stack: string): string | undefined {
  for (const { file } of framesOf(stack))
    if (!file.startsWith(ENGINE)) return file.startsWith(OWN_CODE) ? undefined : file;
  return undefined;
}

/** The code that is running now, for telling later who made a node. */
export class CallSite {
  readonly #trace: { stack?: string } = {};
  readonly #load = currentLoad();
  #calling: { file: string | undefined } | undefined;

  constructor() {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 30;
    Error.captureStackTrace(this.#trace);
    Error.stackTraceLimit = limit;
  }

  /** The user's line that led here, as `file:line`. */
  show(cwd: string): string | undefined {
    const frame = userFrame(this.#trace.stack);
    return frame && `${relativeTo(cwd, frame.file)}:${frame.line}`;
  }

  /** The project's code that led here, for `moduleVersion`, also by way of a built-in node. */
  get project(): string | undefined {
    return this.#load?.version === undefined ? userFrame(this.#trace.stack)?.file : LOADED + this.#load.version;
  }

  /** The code that called the engine, for `moduleVersion`, unless it is one of the built-in nodes. */
  get caller(): string | undefined {
    this.#calling ??= { file: callingFile(this.#trace.stack ?? '') };
    const { file } = this.#calling;
    if (file === undefined) return undefined;
    const version = (isInstalled(file) ? undefined : this.#load?.version) ?? compiledFrom.get(file);
    return version === undefined ? file : LOADED + version;
  }
}
