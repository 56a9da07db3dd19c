/**
 * Finds the files behind modules that Node loads itself. Node keeps no list of who imported what, and some imports have yet to
 * run, so every file that an import may mean counts.
 */
import { createHash } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isWithin } from '../tree/path.js';
import { compiledFrom } from './call-site.js';
import { codeTest } from './function-text.js';
import { loadedScripts } from './inspector.js';
import { Lookups, manifestOf } from './lookups.js';
import { CODE_FOLDER } from './own-package.js';
import type { Snapshot } from './snapshot.js';
import { isInstalled, isLocal, isPath, OWN_ENTRIES, SCRIPT } from './specifiers.js';

const GAP = String.raw`(?:\s|/\*[^]*?\*/|//.*\n)*`;
/** The start of a specifier, and whether more is added to it. */
const IMPORT = new RegExp(
  String.raw`\b(?:from|import|require)${GAP}(?:\(${GAP}(?:new URL\()?)?['"\`]([^'"\`\n]+?)(\$\{|['"\`]\s*\+|['"\`])`,
  'g',
);
const COMPUTED = /\bcreateRequire\b|\b(?:import|require)\s*\((?!\s*(?:'[^']*'|"[^"]*")\s*[,)])/g;

/** A code generator has imports in its strings. JSX cannot be told from those, and an installed file is not worth the time. */
function matchesIn(file: string, code: string, pattern: RegExp): RegExpExecArray[] {
  const matches = [...code.matchAll(pattern)];
  if (matches.length === 0 || file.endsWith('x') || isInstalled(file)) return matches;
  const isCode = codeTest(code);
  return matches.filter(({ index }) => isCode(index));
}

/** Whether the text of a module may load one that it does not name in full. */
export const computesImports = (file: string, code: string): boolean => matchesIn(file, code, COMPUTED).length > 0;

const { cache } = createRequire(import.meta.url);

export interface Followed {
  /** The real paths of the modules. */
  modules: string[];
  /** Whether any of them may use `import()`, whose modules Node never forgets. */
  importsLater: boolean;
  /** Each module, paired with each package.json that helped to resolve one of its imports. */
  manifests: [module: string, manifest: string][];
}

/** Node's answer comes from its own caches, so it is the file that ran even if the disk has changed since. */
function requiredBy(file: string, specifier: string): string[] {
  try {
    return [createRequire(file).resolve(specifier)];
  } catch {
    return [];
  }
}

/** The local modules that this process has loaded so far. */
function everyLoaded(): string[] {
  const files = [...Object.keys(cache), ...loadedScripts().keys()];
  return files.filter((file) => isLocal(file) && !compiledFrom.has(file));
}

/**
 * Records `entries` and what they may import in `snapshot`. An installed package counts by its package.json, unless an
 * entry lies in it. With `computed`, an import that cannot be read from the text makes every loaded module count.
 */
export function follow(entries: Iterable<string>, snapshot: Snapshot, { computed }: { computed: boolean }): Followed {
  const lookups = new Lookups(snapshot);
  const files = new Set(entries);
  const followed: Followed = { modules: [], importsLater: false, manifests: [] };
  let hasEvery = !computed;
  for (const file of files) {
    if (!snapshot.note('text', file)) continue;
    followed.modules.push(file);
    if (!SCRIPT.test(file)) continue;
    const [code, folder] = [snapshot.read(file).toString(), dirname(file)];
    const reach = (path: string): void => {
      const real = snapshot.findFile(path) ?? path;
      if (isWithin(CODE_FOLDER, real)) return;
      const isForeign = isInstalled(real) && manifestOf(real) !== manifestOf(file);
      snapshot.note('text', isForeign ? manifestOf(real) : path);
      if (!isForeign) files.add(real);
    };
    lookups.configsOf(folder);
    for (const [, name = '', end = ''] of matchesIn(file, code, IMPORT)) {
      if (isBuiltin(name) || OWN_ENTRIES.has(name)) continue;
      if (end.length === 1) {
        const specifier = name.startsWith('file:///') ? fileURLToPath(name) : name.replace(/\?.*/, '');
        for (const path of [...lookups.filesFor(specifier, folder), ...requiredBy(file, specifier)]) reach(path);
        for (const manifest of lookups.manifestsUsed) followed.manifests.push([file, manifest]);
      } else if (isPath(name)) {
        // Below the module's own folder lie the sources and the output too.
        const isDeep = !isWithin(resolve(folder, dirname(`${name}x`)), folder);
        for (const path of lookups.filesLike(`${name}${isDeep ? '**/*' : '*'}`, folder))
          if (SCRIPT.test(path) || path.endsWith('.json')) reach(path);
      }
    }
    followed.importsLater ||= /\bimport\s*\(/.test(code);
    if (hasEvery || isInstalled(file) || !computesImports(file, code)) continue;
    hasEvery = true;
    for (const loaded of everyLoaded()) reach(loaded);
  }
  return followed;
}

/** When the entry at `path` last changed, or the link that leads to its folder. */
const changeTime = (path: string): number =>
  Math.max(
    lstatSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0,
    ...[lstatSync(join(path, '..'), { throwIfNoEntry: false })].map((up) => (up?.isSymbolicLink() ? up.ctimeMs : 0)),
  );

/** The paths in `snapshot` that were written, or turned to another file, after `time`. */
export function writtenSince(snapshot: Snapshot, time: number): string[] {
  const paths = snapshot.facts.filter(([, path, answer]) => answer !== '' && answer !== `folder ${path}`);
  // A time that lies ahead comes from another machine's clock, and says nothing.
  return [...new Set(paths.map(([, path]) => path))].filter(
    (path) => changeTime(path) > time + 1 && changeTime(path) < Date.now() + 1,
  );
}

/** Marks as unknown each file that changed after `time`, unless Node is known to have run just the text that it has now. */
export function markUnknownSince(snapshot: Snapshot, time: number): void {
  const written = writtenSince(snapshot, time).filter((path) => snapshot.has('text', path));
  const scripts = written.length > 0 ? loadedScripts() : undefined;
  for (const path of written) {
    const ran = snapshot.note('text', path) ? scripts?.get(snapshot.findFile(path) ?? path) : undefined;
    const text = ran && createHash('sha256').update(snapshot.read(path)).digest('hex');
    if (!ran?.every((hash) => hash === text)) snapshot.markUnknown(path);
  }
}
