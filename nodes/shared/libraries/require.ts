import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';

const require = createRequire(import.meta.url);
const converted = new Map<string, unknown>();

function inModulePackage(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8')).type === 'module';
  return dirname(folder) !== folder && inModulePackage(dirname(folder));
}

function asCommonJs(file: string): unknown {
  const { outputFiles } = (require('esbuild') as typeof import('esbuild')).buildSync({
    entryPoints: [file],
    // esbuild looks for Yarn's table from here upwards.
    absWorkingDir: dirname(require.resolve('pnpapi')),
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(file).href) },
    logLevel: 'silent',
  });
  const module = { exports: {} };
  compileFunction(outputFiles[0]?.text ?? '', ['module', 'require'], { filename: file })(module, createRequire(file));
  return module.exports;
}

/**
 * Loads a library at once, also one that is an ES module. Under Yarn's Plug'n'Play, `require` would look for what such
 * a module imports without asking Yarn, so there it is first made into one CommonJS file.
 */
export function requireLibrary(name: string): unknown {
  if (!process.versions.pnp) return require(name);
  const file = require.resolve(name);
  if (!file.endsWith('.mjs') && !(file.endsWith('.js') && inModulePackage(dirname(file)))) return require(file);
  if (!converted.has(file)) converted.set(file, asCommonJs(file));
  return converted.get(file);
}
