import { basename, dirname, join, resolve, sep } from 'node:path';
import { readJson } from '../../disk/atomic.js';
import type { Data } from '../../graph/context.js';
import { ownManifest, PACKAGE_FOLDER } from '../../modules/own-package.js';

/** The folder's name as far as npm allows it: `cafe-notes` for "Café Notes". */
function packageNameFor(folder: string): string {
  const plain = basename(folder).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const name = plain.match(/[a-z\d]+(?:\.[a-z\d]+)*/g)?.join('-');
  // npm does not install a package into one of the same name.
  return name === undefined || name === 'brocsmith' ? 'site' : name;
}

/** What the project in `folder` asks for as brocsmith. */
function requestIn(folder: string): unknown {
  // A global installation has no project around it.
  const manifest = readJson(join(folder, 'package.json')) as Data | null | undefined;
  return manifest?.dependencies?.brocsmith ?? manifest?.devDependencies?.brocsmith;
}

/** How npm can install the running copy again: from the checkout, or from where the project around it got it. */
export function copyInUse(): string {
  const own = resolve(PACKAGE_FOLDER);
  const asFile = (path: string): string => `file:${path.replaceAll(sep, '/')}`;
  if (basename(dirname(own)) !== 'node_modules') return asFile(own);
  // pnpm keeps the real folder in a store inside the project's node_modules.
  const project = /^(.*)[\\/]node_modules[\\/]\.pnpm[\\/]/s.exec(own)?.[1] ?? dirname(dirname(own));
  const request = requestIn(project);
  if (typeof request !== 'string') return `^${ownManifest().version}`;
  return /^file:(?!\/\/)/.test(request) ? asFile(resolve(project, request.slice('file:'.length))) : request;
}

/** The package.json of a new site in `folder`. It asks for the versions of `packages` that brocsmith is tested with. */
export function manifestFor(folder: string, packages: readonly string[]): string {
  const tested = (readJson(join(PACKAGE_FOLDER, 'package.json')) as Data).devDependencies;
  const manifest = {
    name: packageNameFor(folder),
    private: true,
    type: 'module',
    scripts: { build: 'brocsmith build', start: 'brocsmith serve' },
    dependencies: { brocsmith: copyInUse(), ...Object.fromEntries(packages.map((name) => [name, tested[name]])) },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}
