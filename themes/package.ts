/** What a theme takes from the installed brocsmith. `brocsmith eject` writes another file in this one's place. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folders of a theme's own files, the weaker first. They are not compiled, so they lie outside build/. */
export const foldersOf = (theme: string): string[] =>
  ['common', theme].map((name) => fileURLToPath(new URL(`../../themes/files/${name}`, import.meta.url)));

/** Whether an optional peer is installed where nodes look for one: in the project, or beside brocsmith. */
export function hasPeer(name: string): boolean {
  return [join(process.cwd(), 'index.js'), import.meta.url].some((from) => {
    try {
      return Boolean(createRequire(from).resolve(name));
    } catch (error) {
      // The package is there, and offers nothing to `require`.
      return (error as NodeJS.ErrnoException).code === 'ERR_PACKAGE_PATH_NOT_EXPORTED';
    }
  });
}
