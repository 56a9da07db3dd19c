/** A module's export at work on one file. Every thread, the main one too, runs this same code on the same plain data. */
import { BuildError, type Place, reasonOf } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Data, File, TaskFunction } from '../graph/context.js';
import { Content } from '../tree/content.js';
import { isPortable } from '../tree/encoding.js';
import type { Edit, Entry } from '../tree/entry.js';
import { Meta } from '../tree/meta.js';
import { copyOf, type Room } from '../tree/slab.js';
import type { Splice } from '../tree/splice.js';
import { encodingWarning } from '../tree/text.js';
import { revive } from '../tree/value.js';
import type { Facet } from './aspects.js';
import { type FileOutcome, toOutcome } from './file-result.js';
import { Originals } from './originals.js';
import { type PlainContent, type PlainPayload, receiveEmits, sendEmits, toPlain } from './plain.js';

export interface TaskAddress {
  /** The method of `ctx` that it was given to. */
  method: 'each' | 'gather';
  url: string;
  name: string;
  /** Encoded. */
  options: string;
  /** The URL of each module that the task may import, by the name that it was given. */
  imports: Record<string, string>;
}

export interface PreparedTask {
  address: TaskAddress;
  options: unknown;
  /** Differs when the task does, apart from the text of `modules`. */
  key: string;
  /** The paths on disk that the task's code depends on. */
  modules: readonly string[];
  load<Task>(): Promise<Task>;
}

export interface TaskInput {
  readonly path: string;
  readonly source: string;
  readonly origin: string | undefined;
  readonly isText: boolean;
  readonly size: number;
  readonly laterKey: string | undefined;
  readonly bytes: Uint8Array;
  readonly meta: readonly string[];
}

type PlainEdit = Pick<Edit, 'path' | 'wraps' | 'later'> & {
  content?: PlainContent;
  splice?: Omit<Splice, 'added'> & { added: PlainContent | undefined };
  meta?: string;
};

/** What a task has to say besides its result. */
export interface Report {
  warnings: [message: string, place: Place | undefined][];
  error?: { reason: string; place: Place; stack: string | undefined };
}

export interface TaskOutput extends Report {
  edits: PlainEdit[];
  emits?: PlainPayload[];
  /** What the task read. */
  facets: Facet[];
}

export async function loadTask<Task>({ url, name, method }: TaskAddress): Promise<Task> {
  const module = await import(url);
  const task = module[name] ?? module.default?.[name];
  if (typeof task === 'function') return task;
  throw new Error(
    `The module given to ctx.${method} exports no function "${name}".${didYouMean(name, Object.keys(module))}`,
  );
}

/** For this thread, where the contents are loaded only if the task reads them. */
export class LazyInput implements TaskInput {
  readonly path: string;
  readonly source: string;
  readonly origin: string | undefined;
  readonly isText: boolean;
  readonly size: number;
  readonly laterKey: string | undefined;
  readonly #content: Content;
  readonly #meta: Meta;

  constructor({ path, source, origin, content, meta }: Entry) {
    this.path = path;
    this.source = source;
    this.origin = origin;
    this.isText = content.isText;
    this.size = content.size;
    this.laterKey = content.laterKey;
    this.#meta = meta;
    this.#content = content;
  }

  get meta(): string[] {
    return this.#meta.layers;
  }

  get bytes(): Uint8Array {
    return this.#content.bytes;
  }

  get content(): Content {
    return this.#content;
  }
}

/** For another thread. */
export function toInput(entry: Entry, room: Room): TaskInput {
  const bytes = entry.content.peek(room);
  // A part of any other memory would be sent with all the rest of that.
  const isShared = bytes.buffer instanceof SharedArrayBuffer || bytes.length === bytes.buffer.byteLength;
  return { ...new LazyInput(entry), meta: entry.meta.layers, bytes: isShared ? bytes : copyOf(bytes) };
}

export function checkIsPlain(meta: Meta): void {
  if (!isPortable(meta.encoded)) throw new Error('The metadata that a module returns must be plain data.');
}

class TaskFile implements File {
  readonly path: string;
  #input: TaskInput;
  #output: TaskOutput;
  #originals = new Originals();
  #content: Content | undefined;
  #meta: Data | undefined;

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
    const input = this.#read('content');
    this.#content ??=
      input instanceof LazyInput ? input.content : Content.fromBytes(input.bytes, undefined, input.isText);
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

  get laterKey(): string | undefined {
    return this.#read('content').laterKey;
  }

  get size(): number {
    return this.#read('content').size;
  }

  get text(): string {
    const content = this.#load();
    const text = this.#originals.read(content);
    if (content.encoding === 'windows-1252') {
      const { message, line } = encodingWarning(content.bytes);
      this.#output.warnings.push([message, { line }]);
    }
    return text;
  }

  get bytes(): Buffer {
    return this.#originals.readBytes(this.#load());
  }

  get meta(): Data {
    this.#meta ??= revive(Meta.fromLayers(this.#read('meta').meta).fields, () => undefined, true) as Data;
    return this.#meta;
  }

  static finish(file: TaskFile, result: unknown): TaskOutput {
    const { edits, emits } = toOutcome(result, file, file.#content, file.#originals);
    const output = file.#output;
    output.edits = edits.map(({ path, content, splice, later, meta, wraps }): PlainEdit => {
      if (meta) checkIsPlain(meta);
      return {
        path,
        wraps,
        later,
        content: content && toPlain(content),
        splice: splice && { ...splice, added: splice.added && toPlain(splice.added) },
        meta: meta?.encoded,
      };
    });
    output.emits = emits && sendEmits(emits);
    return output;
  }
}

export function taskContext({ imports }: TaskAddress, report: Report): Parameters<TaskFunction>[2] {
  return {
    warn: (message, place) => void report.warnings.push([String(message), place]),
    async import(name) {
      if (!Object.hasOwn(imports, name)) throw new Error(`"${name}" is not among the "imports" of the task.`);
      return import(imports[name] as string);
    },
  };
}

export async function runTask(
  task: TaskFunction,
  input: TaskInput,
  options: unknown,
  address: TaskAddress,
): Promise<TaskOutput> {
  const output: TaskOutput = { edits: [], facets: [], warnings: [] };
  const file = new TaskFile(input, output);
  return TaskFile.finish(file, await task(file, options, taskContext(address, output)));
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

export function throwIfFailed({ error }: Report): void {
  if (!error) return;
  const cause = Object.assign(new Error(error.reason), { stack: error.stack });
  throw new BuildError(error.reason, { ...error.place, cause });
}

/** What a task made of its file. Throws what the task threw. */
export function fromOutput(output: TaskOutput): FileOutcome {
  throwIfFailed(output);
  const { edits, emits } = output;
  return {
    edits: edits.map(({ path, content, splice, later, meta, wraps }) => ({
      path,
      later,
      content: content && Content.fromBytes(...content),
      splice: splice && { ...splice, added: splice.added && Content.fromBytes(...splice.added) },
      meta: meta === undefined ? undefined : Meta.fromEncoded(meta),
      wraps,
    })),
    emits: emits && receiveEmits(emits),
  };
}
