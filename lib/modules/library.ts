/**
 * Whether an installed library only computes. To follow its functions one by one would take longer than most nodes, so
 * the text of its modules is searched for the ways to the outside. A false alarm costs only time.
 */
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join, sep } from 'node:path';
import { hashAll } from '../tree/hash.js';
import { NODE_MODULES } from './built-ins.js';
import { loadedScripts } from './inspector.js';
import { unrecorded } from './reads.js';

export interface Library {
  /** A hash of the module and all that it imports. */
  version: string;
  /** The variables of the environment that they name. */
  variables: string[];
  /** The first thing found that does more than compute. */
  unseen?: string;
}

const COMMENTS = /^\s*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm;
const IMPORT = /(?:\b(?:import|export)\b[\w$\s{},*]*?\bfrom|\bimport|\brequire\s*\()\s*['"]([^'"\s]+)['"]/g;
const OUTSIDE = new RegExp(
  [
    String.raw`\bDate\.now|\bDate\(\s*\)|\bnew Date\b(?!\s*\()|\bperformance\.now|\bDateTimeFormat|\bTemporal\.Now`,
    String.raw`\bMath\.random|\bgetRandomValues|\brandom(?:UUID|Bytes|Int|Fill)|\bgenerateKey`,
    String.raw`(?<![.\w])fetch\(|\b(?:globalThis|global|self|window)\.fetch|\bXMLHttpRequest|\bWebSocket\b`,
    String.raw`process\.(?:argv|cwd|hrtime|uptime|pid|stdin|binding|dlopen|getBuiltinModule|env\b(?!\.\w))`,
    String.raw`\bpath\.(?:resolve|relative)\(|\bimport\b[^;]{0,200}\}\s*from\s*['"](?:node:)?process['"]`,
    String.raw`(?<![.\w])(?:import\s*\(|require\s*\((?!\s*['"][^'"]*['"]\s*\)))|\bcreateRequire\b`,
  ].join('|'),
);
const HARMLESS = new Set([
  ...NODE_MODULES.keys(),
  'buffer',
  'events',
  'process',
  'punycode',
  'stream',
  'string_decoder',
]);

/** `require` does not find a package that can only be imported. All that was loaded of that one counts. */
function filesOf(name: string, importer: string): string[] {
  try {
    return [createRequire(importer).resolve(name)];
  } catch (error) {
    const folder = join(sep, 'node_modules', /^(@[^/]+\/)?[^/]+/.exec(name)?.[0] ?? name, sep);
    const loaded = [...loadedScripts().keys()].filter((file) => file.includes(folder));
    if (loaded.length === 0) throw error;
    return loaded;
  }
}

function search(entry: string): Library {
  const [files, texts, variables] = [new Set([entry]), [] as string[], new Set<string>()];
  const refuse = (unseen: string): Library => ({ version: '', variables: [], unseen });
  for (const file of files) {
    if (file.endsWith('.node')) return refuse('native code');
    const text = readFileSync(file, 'utf8');
    texts.push(text);
    const code = file.endsWith('.json') ? '' : text.replace(COMMENTS, '');
    const found = OUTSIDE.exec(code)?.[0];
    if (found) return refuse(found.replace(/\s+/g, ' '));
    for (const [, name = ''] of code.matchAll(/process\.env\.(\w+)/g)) variables.add(name);
    for (const [, name = ''] of code.matchAll(IMPORT)) {
      if (!isBuiltin(name)) for (const found of filesOf(name, file)) files.add(found);
      else if (!HARMLESS.has(name.replace(/^node:|\/.*/g, ''))) return refuse(name);
    }
  }
  return { version: hashAll(texts), variables: [...variables] };
}

/** Node keeps an installed module for good, so the first answer stands. */
const known = new Map<string, Library>();

export function libraryAt(file: string): Library {
  try {
    if (!known.has(file))
      known.set(
        file,
        unrecorded(() => search(file)),
      );
  } catch {
    known.set(file, { version: '', variables: [], unseen: 'a module that cannot be followed' });
  }
  return known.get(file) as Library;
}
