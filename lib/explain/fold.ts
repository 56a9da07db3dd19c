import { posix } from 'node:path';

/** A file in a list, or a folder of generated files that stands for its `parts`. */
export interface FileRow {
  path: string;
  note: string;
  /** Whether a node made it, so that it has no source file. */
  isGenerated?: boolean;
  parts?: FileRow[];
}

/** Fewer generated files in one folder than this keep their own rows. */
const MANY = 5;

/** Makes one row of the generated files in a folder, such as the shards of a search index. Those rows come last. */
export function foldGenerated(rows: readonly FileRow[]): FileRow[] {
  const folders = new Map<string, FileRow[]>();
  for (const row of rows) {
    const folder = row.isGenerated ? posix.dirname(row.path) : '.';
    if (folder !== '.' && !folders.get(folder)?.push(row)) folders.set(folder, [row]);
  }
  const folded = [...folders].filter(([, parts]) => parts.length >= MANY);
  const hidden = new Set(folded.flatMap(([, parts]) => parts));
  return [
    ...rows.filter((row) => !hidden.has(row)),
    ...folded.map(([folder, parts]) => ({ path: `${folder}/`, note: `${parts.length} generated files`, parts })),
  ];
}
