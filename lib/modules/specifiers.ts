import { isAbsolute, join } from 'node:path';
import { isWithin } from '../tree/path.js';
import { CODE_FOLDER } from './own-package.js';

/** `brocsmith` is the running copy, so it need not be installed in the project. */
export const OWN_ENTRIES: ReadonlyMap<string, string> = new Map([
  ['brocsmith', join(CODE_FOLDER, 'lib', 'index.js')],
  ['brocsmith/nodes', join(CODE_FOLDER, 'nodes', 'index.js')],
  ['brocsmith/kit', join(CODE_FOLDER, 'nodes', 'kit.js')],
  ['brocsmith/themes', join(CODE_FOLDER, 'themes', 'index.js')],
]);

export const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;

const ENDINGS = ['.js', '.ts', '.tsx', '.jsx', '.json'];

export const isPath = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier);

export const isInstalled = (file: string): boolean => /[\\/]node_modules([\\/]|$)/.test(file);

/** Whether a file is the project's own, which a linked package is too. */
export const isLocal = (file: string): boolean =>
  isAbsolute(file) && !isInstalled(file) && !file.endsWith('.node') && !isWithin(CODE_FOLDER, file);

/** The files that an import of `path` may mean. */
export function candidatesFor(path: string): string[] {
  if (SCRIPT.test(path) || path.endsWith('.json'))
    return [...new Set([path, path.replace(/js(x?)$/, 'ts$1'), path.replace(/\.js$/, '.tsx')])];
  return [path, ...ENDINGS.flatMap((ending) => [path + ending, join(path, `index${ending}`)])];
}
