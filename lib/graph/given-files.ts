/** An object from path to contents, as an input. */
import { reasonOf } from '../errors/build-error.js';
import { isPlainObject } from '../tree/fields.js';
import { checkPath } from '../tree/path.js';

/** Relative POSIX path to text or bytes. */
export type GivenFiles = { readonly [path: string]: string | Uint8Array };

export const isContents = (value: unknown): boolean => typeof value === 'string' || value instanceof Uint8Array;

/** Tells an object of files from options that were put in an input's place: only files have a name like `a.md` or `a/b`. */
export function looksLikeFiles(value: unknown): value is GivenFiles {
  return (
    isPlainObject(value) && Object.keys(value).some((key) => /[./]/.test(key)) && Object.values(value).every(isContents)
  );
}

/** A copy by normal path, so that changing the object later changes nothing. `refuse` is given what is wrong with a path. */
export function copyOfFiles(given: GivenFiles, refuse: (reason: string) => never): Map<string, string | Uint8Array> {
  const files = new Map<string, string | Uint8Array>();
  for (const [typed, contents] of Object.entries(given)) {
    let path: string;
    try {
      path = checkPath(typed);
    } catch (error) {
      refuse(reasonOf(error));
    }
    if (files.has(path)) refuse(`The file "${path}" is given twice.`);
    files.set(path, typeof contents === 'string' ? contents : new Uint8Array(contents));
  }
  return files;
}
