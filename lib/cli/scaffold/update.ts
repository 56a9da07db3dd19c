import { mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson, writeAtomically } from '../../disk/atomic.js';
import { getField } from '../../tree/fields.js';
import { hash } from '../../tree/hash.js';
import { decodeText, encodingOf } from '../../tree/text.js';
import { type Component, RECORD } from './component.js';

/** Line ends and encodings, which git and editors change unasked, are no edit. */
const digest = (bytes: Buffer): string =>
  hash(encodingOf(bytes).startsWith('utf-') ? decodeText(bytes).replaceAll('\r\n', '\n') : bytes);

const digestsOf = (files: ReadonlyMap<string, Buffer>): Map<string, string> =>
  new Map([...files].map(([path, bytes]) => [path, digest(bytes)]));

/** Below 0 if `a` is the older. A prerelease such as 2.0.0-beta comes before its release. */
function compareVersions(a: string, b: string): number {
  const partsOf = (version: string): string[] => version.replace(/^v|\+.*/g, '').split(/-(.*)/);
  const [[releaseA = '', earlyA], [releaseB = '', earlyB]] = [partsOf(a), partsOf(b)];
  const { compare } = new Intl.Collator('en', { numeric: true });
  return (
    compare(releaseA, releaseB) || (earlyA && earlyB ? compare(earlyA, earlyB) : Number(!earlyA) - Number(!earlyB))
  );
}

/** What it takes to bring a component into a folder of the site, where there may be a copy already. */
export class Update {
  /** The files that the update would replace or remove, and that the user has changed since `add` wrote them. */
  readonly edited: string[];
  readonly #files: Map<string, Buffer>;
  readonly #digests: Map<string, string>;
  readonly #written: string[];
  readonly #removed: string[];

  constructor(
    readonly source: Component,
    readonly folder: string,
    readonly copy: Component | undefined,
  ) {
    this.#files = source.files();
    this.#digests = digestsOf(this.#files);
    const present = digestsOf(copy?.files() ?? new Map());
    const record = readJson(join(folder, RECORD));
    this.#written = [...this.#files.keys()].filter((path) => present.get(path) !== this.#digests.get(path));
    // Files that the user has added are in no record, and stay.
    this.#removed = [...present.keys()].filter(
      (path) => !this.#files.has(path) && getField(record, path) !== undefined,
    );
    const touched = [...this.#written, ...this.#removed];
    this.edited = touched.filter((path) => present.has(path) && present.get(path) !== getField(record, path));
  }

  get isNeeded(): boolean {
    return this.#written.length + this.#removed.length > 0;
  }

  get isDowngrade(): boolean {
    const [present, offered] = [this.copy?.version, this.source.version];
    return present !== undefined && offered !== undefined && compareVersions(offered, present) < 0;
  }

  /** The record is written last, so that after a failure half-way the same command finishes the work. */
  apply(): void {
    for (const path of this.#removed) rmSync(join(this.folder, path));
    for (const path of this.#written) {
      mkdirSync(dirname(join(this.folder, path)), { recursive: true });
      writeAtomically(join(this.folder, path), this.#files.get(path) as Buffer);
    }
    writeAtomically(join(this.folder, RECORD), `${JSON.stringify(Object.fromEntries(this.#digests), null, 2)}\n`);
  }
}
