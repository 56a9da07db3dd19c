import { join } from 'node:path';
import { CODE_FOLDER } from './own-package.js';

/** `brocsmith` is the running copy, so it need not be installed in the project. */
export const OWN_ENTRIES: ReadonlyMap<string, string> = new Map([
  ['brocsmith', join(CODE_FOLDER, 'lib', 'index.js')],
  ['brocsmith/nodes', join(CODE_FOLDER, 'nodes', 'index.js')],
]);

/** The files that an import of `path` may mean. */
export function candidatesFor(path: string): string[] {
  if (/\.([cm]?[jt]s|json)$/.test(path)) return [...new Set([path, path.replace(/js$/, 'ts')])];
  return [path, ...['.js', '.ts', '.json'].flatMap((ending) => [path + ending, join(path, `index${ending}`)])];
}
