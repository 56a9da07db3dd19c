import { createHash } from 'node:crypto';
import type { GatheredFile } from 'brocsmith';
import { NAME_BYTES, type Rows } from '../../../components/partials/search/shard-format.js';
import { cut, signpostAt } from './cut.js';
import { partOf } from './rows.js';

/** A key that leads to a part, and the name of that part. */
export type Link = [key: string, name: string];

/** The files that one call of a gather adds to the index. Each is named by its contents. */
export class Folder {
  readonly files: GatheredFile[] = [];

  constructor(private readonly path: string) {}

  /** Gives the name. `owner` keeps apart equal files of different pages or languages, whose paths would clash. */
  write(owner: string, extension: string, bytes: Uint8Array): string {
    const digest = createHash('sha256').update(`${owner}\n`).update(bytes).digest('hex');
    const name = digest.slice(0, NAME_BYTES * 2);
    this.files.push({ path: `${this.path}${name}.${extension}`, bytes });
    return name;
  }

  /** Writes rows in parts of up to `size` bytes. */
  writeRows(owner: string, rows: Rows, size: number): Link[] {
    return cut(rows, size).map(([from, to]) => [
      signpostAt(rows.keys, from),
      this.write(owner, 'bin', partOf(rows, from, to)),
    ]);
  }
}
