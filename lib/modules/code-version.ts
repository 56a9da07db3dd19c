/** Fingerprints of the code behind a result, so that no cached result outlives an upgrade or an edit. */
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hash, hashAll } from '../tree/hash.js';
import { LOADED } from './call-site.js';
import { follow, markUnknownSince } from './follow.js';
import { upFrom } from './lookups.js';
import { CODE_FOLDER, ownManifest, PACKAGE_FOLDER } from './own-package.js';
import { Snapshot } from './snapshot.js';

const LOCK_FILES = ['package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb'];
/** What each package manager has really installed, which after a `git pull` is not yet what the lock file says. */
const INSTALL_RECORDS = ['.package-lock.json', '.pnpm/lock.yaml', '.yarn-integrity', '.yarn-state.yml']
  .map((name) => join('node_modules', name))
  .concat('.pnp.cjs');

let own: string | undefined;

/** brocsmith's own code, the libraries that it calls, and what Node brings to text and compression. */
function ownVersion(): string {
  if (own === undefined) {
    const { dependencies, peerDependencies } = ownManifest();
    const folders = upFrom(PACKAGE_FOLDER)
      .map((above) => join(above, 'node_modules'))
      .filter((folder) => existsSync(folder));
    const versionOf = (name: string): string => {
      const manifest = folders.map((folder) => join(folder, name, 'package.json')).find((file) => existsSync(file));
      return manifest ? `${name} ${hash(readFileSync(manifest))}` : name;
    };
    own = hashAll([
      readFileSync(join(CODE_FOLDER, 'code-hash')),
      ...Object.keys({ ...dependencies, ...peerDependencies }).map(versionOf),
      process.version,
    ]);
  }
  return own;
}

/** Packages stay loaded when they are upgraded under a running process, so it keeps the version that it first saw. */
const installs = new Map<string, string>();

/** Everything installed for the project in `cwd`. The package manager's files stand for the libraries of libraries. */
export function installVersion(cwd: string): string {
  if (!installs.has(cwd)) installs.set(cwd, lookUpInstall(cwd));
  return installs.get(cwd) as string;
}

function lookUpInstall(cwd: string): string {
  const records: Buffer[] = [];
  for (const folder of upFrom(cwd)) {
    const present = [...LOCK_FILES, ...INSTALL_RECORDS].filter((name) => existsSync(join(folder, name)));
    records.push(...present.map((name) => readFileSync(join(folder, name))));
    if (present.some((name) => LOCK_FILES.includes(name))) break;
  }
  return hashAll([ownVersion(), ...records]);
}

const followed = new Map<string, { modules: string[]; times: string; version: string | undefined }>();

const timesOf = (files: string[]): string =>
  files.map((file) => statSync(file, { throwIfNoEntry: false })?.ctimeMs).join();

/**
 * The version of the code that made a node, given `CallSite.caller`. For a module that Node itself loaded, that is the
 * module and all that it imports. If one of them may have changed since it ran, the version matches no other.
 */
export function moduleVersion(caller: string): string {
  if (caller.startsWith(LOADED)) return caller;
  let known = followed.get(caller);
  if (!known || known.times !== timesOf(known.modules)) {
    const snapshot = new Snapshot();
    const { modules } = follow([caller], snapshot, { computed: true });
    const times = timesOf(modules);
    markUnknownSince(snapshot, performance.timeOrigin);
    known = { modules, times, version: modules.length > 0 ? snapshot.version(dirname(caller)) : undefined };
    followed.set(caller, known);
  }
  return known.version ?? randomUUID();
}
