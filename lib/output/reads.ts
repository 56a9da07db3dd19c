/** Keeps a build from writing over what it reads. */
import { LITTER } from '../disk/litter.js';
import { truePath } from '../disk/real-path.js';
import { BuildError } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import { showOrigin } from '../tree/entry.js';
import { isWithin, relativeTo } from '../tree/path.js';
import type { Folder } from './folder.js';
import type { Files } from './plan.js';

export interface Source {
  /** Every place on disk that its files come from. */
  readonly places: readonly string[];
  ignores(path: string, isFolder: boolean): boolean;
}

/** What the graph reads on disk, as absolute paths. */
export interface Reads {
  sources: readonly Source[];
  /** The single files that it has read or looked for. */
  files: Iterable<string>;
}

const NAMED = 5;

/** The paths in the output folder that the graph reads. Throws if the tree has one of them. */
export function readIn({ root, shown }: Folder, tree: Files, { files }: Reads, cwd: string): Set<string> {
  const [real, read] = [truePath(root), new Set<string>()];
  for (const file of files) {
    const target = truePath(file);
    // The first is for a link in the folder, and the second for a link to it.
    const inner = [isWithin(root, file) && relativeTo(root, file), isWithin(real, target) && relativeTo(real, target)];
    for (const path of inner) {
      if (!path) continue;
      read.add(path);
      const entry = tree.get(path);
      if (!entry) continue;
      throw new BuildError(
        `${shown}/${path}, from ${showOrigin(entry)}, would be written over "${relativeTo(cwd, file)}", which the ` +
          'build reads. Choose another output folder, or move that file.',
      );
    }
  }
  return read;
}

/**
 * An output folder inside a source is left out of it, which is right only for what builds wrote. `strangers` gives the
 * other files, and is called only for such a folder.
 */
export function checkNotSource(
  { root, shown }: Folder,
  { sources }: Reads,
  cwd: string,
  strangers: () => string[],
): void {
  const real = truePath(root);
  for (const source of sources) {
    for (const place of source.places.filter((other) => isWithin(truePath(other), real))) {
      const way = relativeTo(truePath(place), real);
      // Where the whole project is the source, the usual output folder was never meant to be part of it.
      if (shown === 'dist' && isWithin(truePath(place), truePath(cwd))) continue;
      const isRead = (path: string): boolean =>
        `${way}/${path}`.split('/').every((name, depth, names) => {
          return !LITTER.test(name) && !source.ignores(names.slice(0, depth + 1).join('/'), depth < names.length - 1);
        });
      const files = strangers().filter(isRead).sort();
      if (files.length === 0) continue;
      throw new BuildError(
        `The output folder "${shown}" lies in the source "${relativeTo(cwd, place) || '.'}" and holds files that no ` +
          `build is known to have written: ${showList(files, NAMED)}.\nIf they are sources, choose another output ` +
          `folder. If not, delete them, or give the source the option ignore: '${way}/**'.`,
      );
    }
  }
}
