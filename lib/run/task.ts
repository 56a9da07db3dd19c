/** A module's export at work on one file. Every thread, the main one too, runs this same code on the same plain data. */
import { BuildError, type Place, reasonOf } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Data, File, TaskFunction } from '../graph/context.js';
import { Content } from '../tree/content.js';
import { decode, isPortable } from '../tree/encoding.js';
import type { Edit, Entry } from '../tree/entry.js';
import { Meta } from '../tree/meta.js';
import { revive } from '../tree/value.js';
import type { Facet } from './aspects.js';
import { toEdits } from './file-result.js';
import { LEGACY_ENCODING, Originals } from './originals.js';

export interface TaskAddress {
  url: string;
  name: string;
  /** Encoded. */
  options: string;
}

export interface TaskInput {
  readonly path: string;
  readonly source: string;
  readonly origin: string | undefined;
  readonly isText: boolean;
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly meta: string;
}

type PlainEdit = Pick<Edit, 'path' | 'wraps'> & {
  content?: [bytes: Uint8Array, hash: string, isText: boolean];
  meta?: string;
};

export interface TaskOutput {
  edits: PlainEdit[];
  /** What the task read. `keys` stands for all of the metadata. */
  facets: Facet[];
  warnings: [message: string, place: Place | undefined][];
  error?: { reason: string; place: Place; stack: string | undefined };
}

export async function loadTask({ url, name }: TaskAddress): Promise<TaskFunction> {
  const module = await import(url);
  const task = module[name] ?? module.default?.[name];
  if (typeof task === 'function') return task;
  throw new Error(
    `The module given to ctx.each exports no function "${name}".${didYouMean(name, Object.keys(module))}`,
  );
}

/** For this thread, where the contents are loaded only if the task reads them. */
export class LazyInput implements TaskInput {
  readonly path: string;
  readonly source: string;
  readonly origin: string | undefined;
  readonly isText: boolean;
  readonly size: number;
  readonly meta: string;
  readonly #content: Content;

  constructor({ path, source, origin, content, meta }: Entry) {
    this.path = path;
    this.source = source;
    this.origin = origin;
    this.isText = content.isText;
    this.size = content.size;
    this.meta = meta.encoded;
    this.#content = content;
  }

  get bytes(): Uint8Array {
    return this.#content.bytes;
  }
}

/** For another thread. */
export function toInput(entry: Entry): TaskInput {
  return { ...new LazyInput(entry), bytes: entry.content.bytes };
}

class TaskFile implements File {
  readonly path: string;
  #input: TaskInput;
  #output: TaskOutput;
  #originals = new Originals();
  #content: Content | undefined;

  constructor(input: TaskInput, output: TaskOutput) {
    this.path = input.path;
    this.#input = input;
    this.#output = output;
  }

  #read(facet: Facet): TaskInput {
    if (!this.#output.facets.includes(facet)) this.#output.facets.push(facet);
    return this.#input;
  }

  #load(): Content {
    this.#content ??= Content.fromBytes(this.#read('content').bytes, undefined, this.#input.isText);
    return this.#content;
  }

  get source(): string {
    return this.#read('origin').source;
  }

  get origin(): string | undefined {
    return this.#read('origin').origin;
  }

  get isText(): boolean {
    return this.#read('content').isText;
  }

  get size(): number {
    return this.#read('content').size;
  }

  get text(): string {
    const content = this.#load();
    const text = this.#originals.read(content);
    if (content.encoding === 'windows-1252') this.#output.warnings.push([LEGACY_ENCODING, undefined]);
    return text;
  }

  get bytes(): Buffer {
    return Buffer.from(this.#load().bytes);
  }

  get meta(): Data {
    return revive(decode(this.#read('keys').meta), () => undefined, true) as Data;
  }

  static edits(file: TaskFile, result: unknown): PlainEdit[] {
    return toEdits(result, file, file.#content, file.#originals).map(({ path, content, meta, wraps }): PlainEdit => {
      if (meta && !isPortable(meta.encoded)) throw new Error('The metadata that a module returns must be plain data.');
      return { path, wraps, content: content && [content.bytes, content.hash, content.isText], meta: meta?.encoded };
    });
  }
}

export async function runTask(task: TaskFunction, input: TaskInput, options: unknown): Promise<TaskOutput> {
  const output: TaskOutput = { edits: [], facets: [], warnings: [] };
  const file = new TaskFile(input, output);
  const warn = (message: string, place?: Place): void => void output.warnings.push([String(message), place]);
  output.edits = TaskFile.edits(file, await task(file, options, { warn }));
  return output;
}

/** An error in a form that survives the way between threads. */
export function failedOutput(error: unknown): TaskOutput {
  const place = error instanceof BuildError ? error.place : {};
  return {
    edits: [],
    facets: [],
    warnings: [],
    error: { reason: reasonOf(error), place, stack: (error as Error)?.stack },
  };
}

/** The edits of a task. Throws what the task threw. */
export function fromOutput({ edits, error }: TaskOutput): Edit[] {
  if (error) {
    const cause = Object.assign(new Error(error.reason), { stack: error.stack });
    throw new BuildError(error.reason, { ...error.place, cause });
  }
  return edits.map(({ path, content, meta, wraps }) => ({
    path,
    content: content && Content.fromBytes(...content),
    meta: meta === undefined ? undefined : Meta.fromEncoded(meta),
    wraps,
  }));
}
