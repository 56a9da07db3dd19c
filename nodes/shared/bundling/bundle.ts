import { createHash } from 'node:crypto';
import { posix } from 'node:path';

/** What a bundler makes: contents by path in the output. The entry's own file comes first. */
export type Bundle = Map<string, string | Uint8Array>;

/** Ten hexadecimal digits that change when `contents` do. */
export function shortHash(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex').slice(0, 10);
}

/** Adds a file that the bundle at `beside` loads, under a name that changes with its contents. Returns its path. */
export function addHashed(bundle: Bundle, beside: string, name: string, contents: string | Uint8Array): string {
  const { name: stem, ext } = posix.parse(name);
  const path = posix.join(posix.dirname(beside), `${stem}-${shortHash(contents)}${ext}`);
  bundle.set(path, contents);
  return path;
}
