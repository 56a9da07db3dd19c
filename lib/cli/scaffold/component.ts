import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { LITTER } from '../../disk/litter.js';
import { SettingsFile } from './settings-file.js';

/** The file in a copied component with the hashes of what `add` wrote. It tells the user's edits from an older version. */
export const RECORD = '.added.json';

export type Kind = 'partial' | 'section';

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** Whether text names one folder, and so cannot lead out of the folder that it is joined to. */
export const isName = (name: unknown): name is string =>
  typeof name === 'string' && /^[^./\\:\p{Cc}][^/\\:\p{Cc}]*$/u.test(name);

/** The names of the folders in `folder`. */
export function foldersIn(folder: string): string[] {
  const names = isFolder(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => isName(name) && isFolder(join(folder, name)));
}

function filesIn(folder: string, prefix = ''): [string, Buffer][] {
  return readdirSync(folder)
    .sort()
    .filter((name) => !LITTER.test(name) && name !== 'node_modules' && name !== RECORD)
    .flatMap((name): [string, Buffer][] => {
      const path = join(folder, name);
      return isFolder(path) ? filesIn(path, `${prefix}${name}/`) : [[prefix + name, readFileSync(path)]];
    });
}

/** A component's folder, in a library or in the site. */
export class Component {
  readonly name: string;
  readonly manifest: SettingsFile;

  constructor(
    readonly folder: string,
    cwd: string,
  ) {
    this.name = basename(folder);
    const manifest = readdirSync(folder)
      .sort()
      .findLast((name) => /^manifest\.json$/i.test(name));
    this.manifest = new SettingsFile(join(folder, manifest ?? 'manifest.json'), cwd);
  }

  get kind(): Kind {
    const type = this.manifest.text('type');
    return (type ? type === 'section' : basename(dirname(this.folder)) === 'sections') ? 'section' : 'partial';
  }

  get version(): string | undefined {
    return this.manifest.text('version');
  }

  get requires(): string[] {
    const { requires = [] } = this.manifest.fields;
    if (Array.isArray(requires) && requires.every(isName)) return requires;
    return this.manifest.refuse('requires', '"requires" must be a list of the names of components.');
  }

  /** Its files, by POSIX path. */
  files(): Map<string, Buffer> {
    return new Map(filesIn(this.folder));
  }
}
