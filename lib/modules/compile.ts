/** Keeps compiled modules with their accounts, so that esbuild is loaded only when one of these no longer holds. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readJson, writeAtomically } from '../disk/atomic.js';
import { hash, hashAll } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { Account, type Fact } from './account.js';
import { type Bundle, type BundleOptions, bundle } from './bundle.js';
import { compiledFrom } from './call-site.js';
import { installVersion } from './code-version.js';
import { blame } from './failed-load.js';
import { writtenSince } from './follow.js';
import { CODE_FOLDER } from './own-package.js';

export interface Compiled extends Pick<Bundle, 'entry' | 'isPackage' | 'modules' | 'left'> {
  /** The file to import. Its name changes with its code. */
  file: string;
  /** Of the texts that were compiled, and the same wherever the project lies. */
  version: string;
  facts: Fact[];
}

export interface CompileOptions extends BundleOptions {
  /** Trusts nothing that was stored. */
  afresh?: boolean;
}

interface Receipt {
  compiled: Compiled;
  /** The files that were written. */
  written: Fact[];
  seal: string;
}

const DAY = 86_400_000;

const sealOf = ({ compiled, written }: Omit<Receipt, 'seal'>, cwd: string): string =>
  hashAll([installVersion(cwd), CODE_FOLDER, JSON.stringify([compiled, written])]);

function sweep(folder: string): void {
  for (const name of readdirSync(folder)) {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (stats?.isFile() && Date.now() - stats.mtimeMs > DAY) rmSync(join(folder, name), { force: true });
  }
}

async function compile(name: string, options: CompileOptions): Promise<Omit<Receipt, 'seal'>> {
  const { cwd, folder } = options;
  const [account, written, started] = [new Account(), new Account(), Date.now()];
  const { code, map, links, ...made } = await bundle(name, account, options).catch((error) => {
    throw blame(error, account.dependencies);
  });
  // The texts of modules were handed to esbuild. All else it looked at by itself, maybe before or after a change.
  for (const path of writtenSince(account, started)) if (!made.modules.includes(path)) account.doubt(path);
  const texts = new Account(
    account.facts.filter(([question, path]) => question === 'text' && dirname(path) !== folder),
  );
  const from = made.isPackage || dirname(made.entry) === folder ? '' : relativeTo(cwd, made.entry);
  const version = hashAll([texts.version(cwd) ?? randomUUID(), from, links]);
  const file = made.isPackage ? made.entry : join(folder, `${hash(code + map + version)}.mjs`);
  mkdirSync(folder, { recursive: true });
  for (const [path, text] of made.isPackage
    ? []
    : ([
        [`${file}.map`, map],
        [file, `${code}//# sourceMappingURL=${basename(file)}.map\n`],
      ] as const)) {
    writeAtomically(path, text);
    written.add([['text', path, hash(text)]]);
  }
  return { compiled: { ...made, file, version, facts: account.facts }, written: written.facts };
}

/** Compiles the module at a path, or finds a package by its name, unless the last account of that still holds. */
export async function compileModule(name: string, options: CompileOptions): Promise<Compiled> {
  const { cwd, folder, leaveCommonJs, afresh } = options;
  const receiptFile = join(folder, `${hash(JSON.stringify([name, cwd, leaveCommonJs]))}.json`);
  const stored = afresh ? undefined : (readJson(receiptFile) as Receipt | undefined);
  const holds =
    stored?.seal &&
    stored.seal === sealOf(stored, cwd) &&
    new Account([...stored.compiled.facts, ...stored.written]).changed().length === 0;
  const receipt = holds ? stored : await compile(name, options);
  if (!holds) {
    writeAtomically(receiptFile, JSON.stringify({ ...receipt, seal: sealOf(receipt, cwd) }));
    sweep(folder);
  }
  const { compiled } = receipt;
  if (!compiled.isPackage) compiledFrom.set(compiled.file, compiled.version);
  return compiled;
}
