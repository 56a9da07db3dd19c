import { basename, dirname } from 'node:path';
import { readJson } from '../disk/atomic.js';
import { realPath } from '../disk/real-path.js';
import { BuildError } from '../errors/build-error.js';
import type { Snapshot } from './snapshot.js';
import { isInstalled } from './specifiers.js';

const firstSeen = new Map<string, string>();

/** The real path of the package.json of each installed package in `snapshot`. */
export function installedIn(snapshot: Snapshot): string[] {
  return snapshot.facts
    .filter(([question, path, answer]) => question === 'text' && answer && basename(path) === 'package.json')
    .map(([, path]) => (isInstalled(path) ? realPath(path) : path))
    .filter(isInstalled);
}

/**
 * Node keeps an installed package for good. Where it resolves an import itself, it also keeps the contents of a package.json and
 * the target of a link to a package. To go on after a change to these would give the results of the old code.
 */
export function refuseChangedPackages(manifests: Iterable<string>): void {
  for (const path of new Set(manifests)) {
    const manifest = readJson(path) as Record<string, unknown> | undefined;
    if (!manifest) continue;
    const { name = basename(dirname(path)), version, main, exports, imports } = manifest;
    const real = realPath(path);
    const state = JSON.stringify([real, isInstalled(real) && version, main, exports, imports]);
    if ((firstSeen.get(path) ?? state) !== state)
      throw new BuildError(`The package "${name}" was changed while brocsmith was running. Start brocsmith again.`);
    firstSeen.set(path, state);
  }
}
