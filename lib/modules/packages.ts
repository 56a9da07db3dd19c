import { basename, dirname } from 'node:path';
import { readJson } from '../disk/atomic.js';
import { realPath } from '../disk/real-path.js';
import { BuildError } from '../errors/build-error.js';
import type { Account } from './account.js';
import { isInstalled } from './specifiers.js';

const firstSeen = new Map<string, string>();

/**
 * Node keeps an installed package for good. Where it resolves imports itself (`byNode`), it also keeps what a
 * package.json and a link to a package said. To go on after a change to these would give the old code's results.
 */
export function refuseChangedPackages(account: Account, { byNode }: { byNode: boolean }): void {
  for (const [question, path, answer] of account.facts) {
    if (question !== 'text' || answer === '' || basename(path) !== 'package.json') continue;
    const real = realPath(path);
    if (!byNode && !isInstalled(real)) continue;
    const { name, version, main, exports, imports } = (readJson(path) ?? {}) as Record<string, unknown>;
    const [key, state] = [
      byNode ? path : real,
      JSON.stringify([real, isInstalled(real) && version, main, exports, imports]),
    ];
    if ((firstSeen.get(key) ?? state) !== state) {
      const shown = name ?? basename(dirname(path));
      throw new BuildError(`The package "${shown}" was changed while brocsmith was running. Start brocsmith again.`);
    }
    firstSeen.set(key, state);
  }
}
