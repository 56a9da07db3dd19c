import { requireLibrary } from './require.js';

/** A function that loads a library when it is first called, so that a build served from the cache never does. */
export function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= requireLibrary(name) as Library;
    return library;
  };
}

export const htmlparser2 = lazily<typeof import('htmlparser2')>('htmlparser2');
export const marked = lazily<typeof import('marked')>('marked');
