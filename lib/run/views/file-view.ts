import { inspect } from 'node:util';
import type { Data, File } from '../../graph/context.js';
import type { Entry } from '../../tree/entry.js';
import type { TreeView } from './tree-view.js';

/** The `file` that a callback of `ctx.each` receives. Its setters only say how to change a file. */
export class FileView implements File {
  readonly path: string;
  #view: TreeView;
  #entry: Entry;
  #meta: Data | undefined;

  /** Making it ready to be spread takes a while, so that is done only for users' code. */
  constructor(view: TreeView, entry: Entry, isSpreadable: boolean) {
    this.path = entry.path;
    this.#view = view;
    this.#entry = entry;
    if (isSpreadable) Object.freeze(Object.defineProperties(this, SPREAD));
  }

  get source(): string {
    this.#view.touch(this.#entry, 'origin');
    return this.#entry.source;
  }

  get origin(): string | undefined {
    this.#view.touch(this.#entry, 'origin');
    return this.#entry.origin;
  }

  get isText(): boolean {
    return this.#view.isText(this.#entry);
  }

  get laterKey(): string | undefined {
    return this.#view.content(this.#entry).laterKey;
  }

  get size(): number {
    return this.#view.content(this.#entry).size;
  }

  get text(): string {
    return this.#view.text(this.#entry);
  }

  set text(_value: string) {
    this.#view.checkWritable();
  }

  get bytes(): Buffer {
    return this.#view.bytes(this.#entry);
  }

  set bytes(_value: Buffer) {
    this.#view.checkWritable();
  }

  get meta(): Data {
    this.#meta ??= this.#view.meta(this.#entry.id);
    return this.#meta;
  }

  set meta(_value: Data) {
    this.#view.checkWritable();
  }

  [inspect.custom](): object {
    return { path: this.path, text: this.text, meta: this.meta };
  }
}

/** `{ ...file }` has these, besides the path. */
const SPREAD: PropertyDescriptorMap = Object.fromEntries(
  ['text', 'meta'].map((key) => [
    key,
    { ...Object.getOwnPropertyDescriptor(FileView.prototype, key), enumerable: true },
  ]),
);
