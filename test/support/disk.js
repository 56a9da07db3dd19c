/** Disks that behave otherwise than the one the tests run on. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { afterTest } from './project.js';

/** Until the test ends, calls of `fs[name]` go to `replacement(real, ...args)`. */
export function intercept(name, replacement) {
  const real = fs[name];
  fs[name] = (...args) => replacement(real, ...args);
  syncBuiltinESMExports();
  afterTest(() => {
    fs[name] = real;
    syncBuiltinESMExports();
  });
}

export const systemError = (code) => Object.assign(new Error(code), { code });

/** Makes `folder` ignore letter case and keep it, as the disks of macOS and Windows do. */
export function ignoreCaseIn(folder) {
  const { readdirSync, existsSync } = fs;
  const spelled = (file) => {
    if (typeof file !== 'string' || !file.startsWith(join(folder, '/'))) return file;
    const parent = spelled(dirname(file));
    const names = existsSync(join(parent, '/')) ? readdirSync(parent) : [];
    return join(parent, names.find((name) => name.toLowerCase() === basename(file).toLowerCase()) ?? basename(file));
  };
  for (const name of ['lstat', 'stat', 'exists', 'open', 'readdir', 'rmdir', 'mkdir', 'writeFile']) {
    intercept(`${name}Sync`, (real, file, ...rest) => real(spelled(file), ...rest));
  }
  for (const name of ['renameSync', 'linkSync']) intercept(name, (real, from, to) => real(spelled(from), spelled(to)));
}

/** Takes away the right of root to write anywhere, until the test ends. The user then owns all of `folders`. */
export function actAsUser(...folders) {
  if (process.geteuid?.() !== 0) return;
  for (const folder of folders) {
    for (const name of ['', ...fs.readdirSync(folder, { recursive: true })])
      fs.lchownSync(join(folder, name), 65534, 65534);
  }
  process.setegid(65534);
  process.seteuid(65534);
  afterTest(() => {
    process.seteuid(0);
    process.setegid(0);
  });
}
