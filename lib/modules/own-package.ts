import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of brocsmith's compiled code. */
export const CODE_FOLDER: string = fileURLToPath(new URL('../..', import.meta.url));

export const PACKAGE_FOLDER: string = join(CODE_FOLDER, '..');

export interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

export function ownManifest(): Manifest {
  return JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8'));
}

/** Marks a node, also one from another copy of this package. */
export const NODE = Symbol.for('brocsmith.Node');

export const isNodeLike = (value: unknown): boolean => typeof value === 'object' && value !== null && NODE in value;
