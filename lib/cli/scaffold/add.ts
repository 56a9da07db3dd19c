import { readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { BuildError } from '../../errors/build-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { PACKAGE_FOLDER } from '../../modules/own-package.js';
import { paint, printable } from '../../terminal/print.js';
import { isWithin, relativeTo } from '../../tree/path.js';
import { type Arguments, UsageError } from '../command.js';
import { type Project, projectOf } from '../project.js';
import { Component, foldersIn, isFolder, isName, type Kind } from './component.js';
import { SettingsFile } from './settings-file.js';
import { Update } from './update.js';

const CONFIG = 'nunjucks-components.config.json';
const KIND_FOLDERS = ['partials', '_partials', 'sections'];

/** Where the site keeps each kind of component. */
function foldersOfSite({ cwd, brocfile }: Project): Record<Kind, string> {
  const hasTheme =
    brocfile === undefined || /['"](brocsmith\/themes|\.\/theme\/graph\/.*)['"]/.test(readFileSync(brocfile, 'utf8'));
  const config = new SettingsFile(join(cwd, CONFIG), cwd);
  const layouts =
    ['lib/layouts', 'layouts', 'theme/layouts'].find((name) => isFolder(join(cwd, name))) ??
    (hasTheme ? 'theme/layouts' : 'lib/layouts');
  const base = resolve(cwd, config.text('componentsBasePath') ?? `${layouts}/components`);
  return {
    partial: resolve(base, config.text('partialsDir') ?? '_partials'),
    section: resolve(base, config.text('sectionsDir') ?? 'sections'),
  };
}

/** The folder of each component in `libraries`, by name. An earlier library wins. */
function catalogOf(libraries: readonly string[]): Map<string, string> {
  const shelves = libraries.flatMap((library) => [...KIND_FOLDERS.map((kind) => join(library, kind)), library]);
  const catalog = new Map<string, string>();
  for (const shelf of shelves) {
    for (const name of foldersIn(shelf)) {
      if (!catalog.has(name) && !KIND_FOLDERS.includes(name)) catalog.set(name, join(shelf, name));
    }
  }
  return catalog;
}

/** The folder that was asked for, and the components at hand for what it requires. */
function sourcesOf(args: Arguments): { folder: string; catalog: Map<string, string> } {
  const [typed = ''] = args.positionals;
  const folderAt = (path: string): string => {
    const folder = resolve(args.text('cwd') ?? '.', path);
    if (isFolder(folder)) return folder;
    throw new UsageError(`"${path}" is not a folder.`);
  };
  const from = args.text('from');
  const libraries = from === undefined ? [] : [folderAt(from)];
  const own = isName(typed) ? undefined : folderAt(typed);
  if (own) libraries.push(KIND_FOLDERS.includes(basename(dirname(own))) ? dirname(dirname(own)) : dirname(own));
  const catalog = catalogOf([...libraries, join(PACKAGE_FOLDER, 'components')]);
  const folder = own ?? catalog.get(typed);
  if (folder !== undefined) return { folder, catalog };
  const names = [...catalog.keys()].sort();
  const hint = isFolder(typed) ? ` For the folder, write ./${typed}.` : didYouMean(typed, names);
  throw new UsageError(`There is no component "${typed}".${hint || ` There are: ${names.join(', ')}.`}`);
}

const titleOf = ({ name, version }: Component): string => (version ? `${name} ${version}` : name);

/** Why the site's copy must not be replaced without `--force`, if there is a reason. */
function objectionTo({ copy, source, edited, isDowngrade }: Update): string | undefined {
  if (isDowngrade) return `its version ${copy?.version} is newer than ${source.version}`;
  return edited.length > 0 ? `it has edits in ${edited.join(', ')}` : undefined;
}

/** The component and all that it requires. Nothing is written yet, so that a fault in any of them changes nothing. */
function plan(wanted: Component, catalog: ReadonlyMap<string, string>, project: Project): Update[] {
  const [{ cwd }, site] = [project, foldersOfSite(project)];
  const copyOf = (name: string): string | undefined =>
    Object.values(site)
      .map((folder) => join(folder, name))
      .find(isFolder);
  const updates: Update[] = [];
  const sources = new Map([[wanted.name, wanted]]);
  for (const source of sources.values()) {
    const copy = copyOf(source.name);
    const folder = copy ?? join(site[source.kind], source.name);
    if (folder !== source.folder && isWithin(source.folder, folder))
      throw new UsageError(`${source.folder} holds the site's own components, so it is not a component.`);
    const update = new Update(source, folder, copy === undefined ? undefined : new Component(copy, cwd));
    if (!copy && !update.isNeeded) throw new BuildError(`The component ${source.folder} has no files.`);
    updates.push(update);
    // If the site keeps its own copy of a requirement, the requirements of the offered version are not needed.
    if (source !== wanted && objectionTo(update)) continue;
    for (const name of source.requires.filter((each) => !sources.has(each))) {
      const required = catalog.get(name);
      if (required !== undefined) sources.set(name, new Component(required, cwd));
      else if (!copyOf(name)) {
        const hint = didYouMean(name, catalog.keys()) || ' Name the folder that holds it with --from.';
        source.manifest.refuse('requires', `"${source.name}" requires "${name}", which was not found.${hint}`);
      }
    }
  }
  return updates;
}

export function add(args: Arguments): number {
  const project = projectOf(args);
  const { cwd } = project;
  const { folder, catalog } = sourcesOf(args);
  const wanted = new Component(folder, cwd);
  const updates = plan(wanted, catalog, project);
  // The component that was asked for comes first, so a refusal comes before anything is written.
  for (const update of updates) {
    const { source, copy } = update;
    const where = relativeTo(cwd, update.folder);
    const say = (verb: string, rest: string): void =>
      console.log(`${paint('green', verb, process.stdout)}  ${printable(`${where}: ${rest}`)}`);
    const objection = objectionTo(update);
    if (objection && source !== wanted) say('kept', `${objection}. To replace it, add ${source.name} with --force.`);
    else if (objection && !args.has('force'))
      throw new BuildError(`${where} was left as it is, since ${objection}. To replace it, use --force.`);
    else if (!update.isNeeded) say('kept', `${titleOf(source)} is up to date`);
    else {
      update.apply();
      say(
        copy ? 'updated' : 'added',
        copy ? `${titleOf(copy)} to ${source.version ?? 'the new files'}` : titleOf(source),
      );
    }
  }
  return 0;
}
