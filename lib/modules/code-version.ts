/** Fingerprints of the code behind a result, so that no upgrade or edit is ever served an old one. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { hash, hashAll } from '../tree/hash.js';
import { CODE_FOLDER, ownManifest, PACKAGE_FOLDER } from './own-package.js';

const LOCK_FILES = ['package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];
const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs', '.cjs', '.json', '/index.ts', '/index.js'];
const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g;

/** The version of the package `name` that a module in `folder` would load. */
function installedVersion(name: string, folder: string): string {
  for (let above = folder; ; above = dirname(above)) {
    const manifest = `${above}${sep}node_modules${sep}${name}${sep}package.json`;
    if (existsSync(manifest)) return `${name} ${hash(readFileSync(manifest))}`;
    if (dirname(above) === above) return name;
  }
}

let own: string | undefined;

/** brocsmith's own code, the libraries that it calls, and what Node brings to text and compression. */
function ownVersion(): string {
  if (own === undefined) {
    const { dependencies, peerDependencies } = ownManifest();
    own = hashAll([
      readFileSync(join(CODE_FOLDER, 'code-hash')),
      ...Object.keys({ ...dependencies, ...peerDependencies }).map((name) => installedVersion(name, PACKAGE_FOLDER)),
      process.version,
    ]);
  }
  return own;
}

/** Packages stay loaded when they are upgraded under a running process, so it keeps the version that it first saw. */
const installs = new Map<string, string>();

/** Everything installed for the project in `cwd`. Its lock file stands for the libraries of libraries. */
export function installVersion(cwd: string): string {
  if (!installs.has(cwd)) installs.set(cwd, lookUpInstall(cwd));
  return installs.get(cwd) as string;
}

function lookUpInstall(cwd: string): string {
  for (let folder = cwd; ; folder = dirname(folder)) {
    const lock = LOCK_FILES.map((name) => join(folder, name)).find((file) => existsSync(file));
    if (lock) return hashAll([ownVersion(), readFileSync(lock)]);
    if (dirname(folder) === folder) return ownVersion();
  }
}

/** A module, the local modules that it imports, and the versions of the packages that these import. */
export function moduleVersion(entry: string): string {
  const parts: string[] = [];
  const files = new Set([entry]);
  for (const file of files) {
    if (!existsSync(file)) continue;
    const code = readFileSync(file, 'utf8');
    parts.push(code);
    for (const [, specifier = ''] of code.matchAll(IMPORT)) {
      if (specifier.startsWith('.')) {
        const path = resolve(dirname(file), specifier);
        const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')];
        const found = candidates.find((candidate) => existsSync(candidate) && statSync(candidate).isFile());
        if (found) files.add(found);
      } else if (!isBuiltin(specifier)) {
        const name = /^(@[\w.-]+\/)?[\w.-]+/.exec(specifier)?.[0];
        if (name) parts.push(installedVersion(name, dirname(file)));
      }
    }
  }
  return hashAll(parts);
}
