/** The record of the files that builds have written into one output folder. Its format is in docs/guarantees.md. */
import { mkdirSync, rmSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { readJson, removeLeftovers, writeAtomically } from '../disk/atomic.js';
import { NO_STAMP, type Stamp } from '../disk/stamp.js';
import { STATE_FOLDER } from '../disk/state-folder.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';

const VERSION = 1;

export interface WrittenFile {
  hash: string;
  stamp: Stamp;
}

export interface Written {
  /** The hash of the tree that the folder was last made to hold. */
  tree: string | undefined;
  files: Map<string, WrittenFile>;
}

type Row = [path: string, hash: string, ...stamp: Stamp];

/** Anyone can edit the record, so a path in it counts only if it stays inside the folder. */
const ESCAPES = sep === '/' ? /\0|(^|\/)\.{0,2}(\/|$)/ : /[\0\\:]|(^|\/)[. ]*(\/|$)/;
const isSafe = (path: unknown): path is string => typeof path === 'string' && !ESCAPES.test(path);

/** A record that was damaged or edited no longer says which tree the folder holds. */
function checkOf(files: Written['files']): string {
  let text = '';
  files.forEach((file, path) => {
    text += `${path}\0${file.hash}\0`;
  });
  return hash(text);
}

export class WrittenRecord {
  readonly file: string;
  readonly #journal: string;
  readonly #output: string;

  constructor(cwd: string, folder: string) {
    this.#output = relativeTo(cwd, folder);
    // In hexadecimal, as some file systems ignore letter case.
    const name = Buffer.from(hash(this.#output), 'base64url').toString('hex', 0, 8);
    this.file = join(cwd, STATE_FOLDER, 'written', `${name}.json`);
    this.#journal = this.file.replace(/json$/, 'pending.json');
  }

  /** Nothing if the record is lost. Files that an interrupted build was about to add count as written. */
  load(): Written | undefined {
    const record = readJson(this.file) as
      | { version?: number; tree?: string; check?: string; files?: unknown }
      | null
      | undefined;
    const pending = readJson(this.#journal);
    const rows = record?.version === VERSION && Array.isArray(record.files) ? record.files : undefined;
    if (!rows && !Array.isArray(pending)) return undefined;
    const files = new Map<string, WrittenFile>();
    for (const row of rows ?? []) {
      if (Array.isArray(row) && isSafe(row[0]))
        files.set(row[0], { hash: row[1], stamp: [row[2], row[3], row[4], row[5]] });
    }
    if (!Array.isArray(pending)) return { tree: checkOf(files) === record?.check ? record?.tree : undefined, files };
    for (const path of pending.filter(isSafe)) files.set(path, { hash: '', stamp: NO_STAMP });
    return { tree: undefined, files };
  }

  /** Notes paths that are about to be written, so that a build that is killed leaves no file unaccounted for. */
  announce(paths: readonly string[]): void {
    const earlier = readJson(this.#journal);
    mkdirSync(dirname(this.file), { recursive: true });
    writeAtomically(this.#journal, JSON.stringify(Array.isArray(earlier) ? earlier.concat(paths) : paths));
  }

  save({ tree, files }: Written): void {
    // This runs once, before it is optimised, where destructuring and spreading are slow.
    const rows: Row[] = [];
    files.forEach(({ hash, stamp }, path) => {
      rows.push([path, hash, stamp[0], stamp[1], stamp[2], stamp[3]]);
    });
    mkdirSync(dirname(this.file), { recursive: true });
    writeAtomically(
      this.file,
      JSON.stringify({ version: VERSION, output: this.#output, tree, check: checkOf(files), files: rows }),
    );
    rmSync(this.#journal, { force: true });
    removeLeftovers(dirname(this.file));
  }
}
