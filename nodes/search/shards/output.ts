import { createHash } from 'node:crypto';
import type { GatheredFile } from 'brocsmith';
import { NAME_BYTES, type Row, type TableName } from '../../../components/partials/search/shard-format.js';
import { partOf } from './bytes.js';

/** A stretch of a table. With two groups it is the narrowest, and with none the whole table. */
export type Address = [lang: string, table: TableName, ...groups: string[]];

/** The 48 bits that name a file. `salt` keeps apart equal files of different makers, which would clash. */
const digestOf = (salt: string, contents: string | Uint8Array): Buffer =>
  createHash('sha256').update(`${salt}\n`).update(contents).digest().subarray(0, NAME_BYTES);

/** What one call of a gather gives. */
export class Output {
  readonly files: GatheredFile[] = [];
  readonly emit: Record<string, unknown> = {};

  constructor(private readonly folder: string) {}

  /** Adds a file, and gives its name as bytes. */
  write(salt: string, extension: string, contents: string | Uint8Array): Buffer {
    const name = digestOf(salt, contents);
    const path = `${this.folder}${name.toString('hex')}.${extension}`;
    this.files.push(typeof contents === 'string' ? { path, text: contents } : { path, bytes: contents });
    return name;
  }

  /** Writes rows as a part, and gives the row that stands for them. */
  link([lang, table]: Address, rows: readonly Row[]): Row {
    return { key: (rows[0] as Row).key, value: this.write(`${lang} ${table}`, 'bin', partOf(rows)), isLink: true };
  }

  /** Hands a value to the next gather. */
  send(address: Address, value: Uint8Array): void {
    this.emit[JSON.stringify(address)] = value;
  }

  /** Hands on rows in their order, each to the groups that `groupsOf` gives for its key. */
  sendRows(lang: string, table: TableName, rows: readonly Row[], groupsOf: (key: string) => string[]): void {
    const groups = rows.map(({ key }) => groupsOf(key));
    for (let [from, to] = [0, 1]; from < rows.length; to++) {
      const own = groups[from] as string[];
      if (groups[to]?.every((group, i) => group === own[i])) continue;
      this.send([lang, table, ...own], partOf(rows.slice(from, to)));
      from = to;
    }
  }

  get result(): { files: GatheredFile[]; emit: Record<string, unknown> } {
    return { files: this.files, emit: this.emit };
  }
}

/** From here on a character is mostly a word, and there are thousands of them. */
const IDEOGRAPHS = 0x2e80;

/** The groups of a word: its first letter and its second. Words in one group are next to each other in their table. */
export function groupsOfWord(word: string): [string, string] {
  const first = word.charCodeAt(0);
  if (first >= IDEOGRAPHS) return [`u${first >> 11}`, `${first >> 6}`];
  // What follows a word of one letter in a key must leave it in that word's group.
  return [`${first}`, `${word.charCodeAt(1) > 32 ? Math.min(word.charCodeAt(1), IDEOGRAPHS) : 0}`];
}
