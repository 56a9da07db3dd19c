/** The record of the files that builds have written into one output folder. Its format is in docs/guarantees.md. */
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { readJson, removeLeftovers, writeAtomically } from '../disk/atomic.js';
import { NO_STAMP, type Stamp } from '../disk/stamp.js';
import { nameFor, STATE_FOLDER } from '../disk/state-folder.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import type { Spellings } from './twins.js';

const VERSION = 1;

export interface WrittenFile {
  hash: string;
  stamp: Stamp;
  /** Somebody else put it there. It is in the record because it is just what the build would have written. */
  found: boolean;
}

export interface Written {
  /** The version of the tree that the folder was last made to hold. */
  tree: string | undefined;
  files: Map<string, WrittenFile>;
  /** Those of that tree. */
  spellings: Spellings;
  /** The hashes of what interrupted builds were about to write, by path. 0.1 noted none. */
  pending: Map<string, string[]>;
  /** The files that no build produces and none may remove. Without a record, they are not known. */
  left: string[] | undefined;
}

/** A path, with the hash of the bytes that are about to be written there. */
export type Intent = [path: string, hash: string];

type Row = [path: string, hash: string, ...stamp: Stamp, found?: 1];

/** Anyone can edit the record, so a path in it counts only if it stays inside the folder. */
const ESCAPES = sep === '/' ? /\0|(^|\/)\.{0,2}(\/|$)/ : /[\0\\:]|(^|\/)[. ]*(\/|$)/;
const isSafe = (path: unknown): path is string => typeof path === 'string' && !ESCAPES.test(path);

/** `check` is the hash of the text from here on. A record that was edited no longer says which tree the folder holds. */
const CHECKED = '"spellings":';

/**
 * A record in the project that cannot be written goes out of date. This file in the output folder lists what it lacks, as
 * intents, since the temporary folder may be another or be emptied by the time that the record is used again.
 */
const ADDENDUM = '.brocsmith-pending.json';

const changedAt = (file: string): number => (existsSync(file) ? statSync(file).mtimeMs : -1);

export const nothingWritten = (): Written => ({
  tree: undefined,
  files: new Map(),
  spellings: new Map(),
  pending: new Map(),
  left: undefined,
});

function readText(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

function parse(text: string): Written | undefined {
  try {
    const { version, tree, check, spellings, files: rows, left } = JSON.parse(text);
    if (version !== VERSION || !Array.isArray(rows)) return undefined;
    const written = { ...nothingWritten(), left: Array.isArray(left) ? left.filter(isSafe) : [] };
    // This runs once, before it is optimised, where destructuring and iterators are slow.
    rows.forEach((row: Row) => {
      if (!Array.isArray(row) || !isSafe(row[0])) return;
      written.files.set(row[0], { hash: row[1], stamp: [row[2], row[3], row[4], row[5]], found: row[6] === 1 });
    });
    const isWhole = typeof tree === 'string' && check === hash(text.slice(text.indexOf(CHECKED)));
    return isWhole ? { ...written, tree, spellings: new Map(spellings) } : written;
  } catch {
    return undefined;
  }
}

export class WrittenRecord {
  readonly #file: string;
  readonly #journal: string;
  /** Where the record is in the project. One that has become read-only still has it there. */
  readonly #original: string;
  readonly #addendum: string;
  readonly #output: string;
  #last: { text: string; record: Written | undefined } | undefined;

  /** `state` is the folder in which it is kept. */
  constructor(cwd: string, folder: string, state: string) {
    this.#output = relativeTo(cwd, folder);
    const name = join('written', `${nameFor(this.#output)}.json`);
    this.#file = join(state, name);
    this.#original = join(cwd, STATE_FOLDER, name);
    this.#addendum = join(folder, ADDENDUM);
    this.#journal = this.#file.replace(/json$/, 'pending.json');
  }

  /** Nothing if the record is lost. A file that has stayed the same is not parsed again. */
  load(): Written | undefined {
    const isOriginal = this.#file === this.#original || changedAt(this.#original) > changedAt(this.#file);
    const text = readText(isOriginal ? this.#original : this.#file) ?? '';
    if (this.#last?.text !== text) this.#last = { text, record: parse(text) };
    const { record } = this.#last;
    const lists = [readJson(this.#journal), isOriginal && readJson(this.#addendum)].filter(Array.isArray);
    if (lists.length === 0) return record;
    const written = { ...nothingWritten(), files: new Map(record?.files), left: record?.left };
    for (const intent of lists.flat()) {
      const [path, ...hashes] = [intent].flat();
      if (!isSafe(path)) continue;
      written.pending.set(path, [...(written.pending.get(path) ?? []), ...hashes]);
      if (!written.files.has(path)) written.files.set(path, { hash: '', stamp: NO_STAMP, found: false });
    }
    return written;
  }

  /** Notes what is about to be written, so that a build that is killed leaves no file that is not recorded. */
  announce(intents: readonly Intent[]): void {
    const earlier = readJson(this.#journal);
    mkdirSync(dirname(this.#file), { recursive: true });
    writeAtomically(this.#journal, JSON.stringify(Array.isArray(earlier) ? earlier.concat(intents) : intents));
  }

  /** Takes back all announcements, none of which came true. */
  withdraw(): void {
    rmSync(this.#journal, { force: true });
  }

  save({ tree, files, spellings, left = [] }: Written): void {
    const rows: Row[] = [];
    files.forEach(({ hash, stamp, found }, path) => {
      const row: Row = [path, hash, stamp[0], stamp[1], stamp[2], stamp[3]];
      if (found) row.push(1);
      rows.push(row);
    });
    const last = left.length > 0 ? `,"left":${JSON.stringify(left)}` : '';
    const rest = `${CHECKED}${JSON.stringify([...spellings])},"files":${JSON.stringify(rows)}${last}}`;
    const head = JSON.stringify({ version: VERSION, output: this.#output, tree, check: hash(rest) });
    mkdirSync(dirname(this.#file), { recursive: true });
    writeAtomically(this.#file, `${head.slice(0, -1)},${rest}`);
    this.withdraw();
    this.#saveAddendum(rows);
    removeLeftovers(dirname(this.#file));
  }

  #saveAddendum(rows: readonly Row[]): void {
    const original = this.#file === this.#original ? undefined : parse(readText(this.#original) ?? '');
    const lacking = original ? rows.filter((row) => row[6] !== 1 && original.files.get(row[0])?.hash !== row[1]) : [];
    if (lacking.length > 0) writeAtomically(this.#addendum, JSON.stringify(lacking.map((row) => row.slice(0, 2))));
    else if (existsSync(this.#addendum)) rmSync(this.#addendum);
  }
}
