/** Reads the folders of components, and checks their manifests. */

import { posix } from 'node:path';
import { BuildError, type Context, type Data, didYouMean, matcher, type TreeReader } from 'brocsmith';
import { isMarkdown } from '../shared/markdown/extension.js';
import { readDataFile } from '../shared/reading/data-file.js';
import { isRecord } from '../shared/reading/key-path.js';
import { type Component, inManifest, type Shelf } from './component.js';
import { includesInTemplate, TEMPLATE_FILES } from './includes.js';
import { problemWithRules } from './validation.js';

type Location = Pick<Component, 'shelf' | 'manifest'>;

const USUAL = { styles: ['css', 'scss', 'sass', 'less'], scripts: ['ts', 'js', 'mjs', 'tsx', 'jsx'] };
const isTemplate = (path: string): boolean => matcher(TEMPLATE_FILES)(path) && !isMarkdown(path);

function readManifest(ctx: Context, { shelf, manifest: path }: Location): Data {
  const manifest = path === undefined ? {} : readDataFile(ctx, shelf, path);
  if (isRecord(manifest)) return manifest;
  throw new BuildError('A manifest must be an object.', { input: shelf, path, line: 1 });
}

function namesIn(manifest: Data, key: string, location: Location): string[] | undefined {
  const names: unknown = manifest[key] ?? undefined;
  if (names === undefined || (Array.isArray(names) && names.every((name) => typeof name === 'string'))) return names;
  throw new BuildError(`"${key}" must be a list of strings.`, inManifest(location, key));
}

function readComponent(
  ctx: Context,
  shelf: Shelf,
  folder: string,
  kind: Component['kind'],
  files: string[],
): Component {
  const tree = ctx.inputs[shelf] as TreeReader;
  const name = posix.basename(folder).normalize();
  const spelled = (wanted: string): string | undefined =>
    files.find((file) => file.normalize().replace(/\.[^.]+$/, (end) => end.toLowerCase()) === wanted.normalize());
  const manifestName = spelled('manifest.json');
  const location = { shelf, manifest: manifestName && `${folder}/${manifestName}` };
  const manifest = readManifest(ctx, location);

  const assets = (key: keyof typeof USUAL): string[] => {
    const listed = namesIn(manifest, key, location);
    if (!listed) return USUAL[key].flatMap((extension) => spelled(`${name}.${extension}`) ?? []).slice(0, 1);
    return listed.map((typed) => {
      const file = posix.normalize(typed);
      const found = Object.hasOwn(tree.files, posix.join(folder, file)) ? file : spelled(file);
      if (found !== undefined) return found;
      const reason = `The manifest of "${name}" lists ${typed}, which is not in its folder.${didYouMean(file, files)}`;
      throw new BuildError(reason, inManifest(location, typed));
    });
  };
  const problem = manifest.validation === undefined ? undefined : problemWithRules(manifest.validation);
  if (problem) throw new BuildError(problem.reason, inManifest(location, problem.near));
  return {
    ...location,
    folder,
    name,
    kind,
    files,
    styles: assets('styles'),
    scripts: assets('scripts'),
    requires: namesIn(manifest, 'requires', location) ?? namesIn(manifest, 'dependencies', location) ?? [],
    context: namesIn(manifest, 'context', location) ?? [],
    validation: manifest.validation,
    includes: files.filter(isTemplate).flatMap((file) => includesInTemplate(tree.files[`${folder}/${file}`] as string)),
  };
}

/** The components in the folders just below `prefix`. */
function readShelf(ctx: Context, shelf: Shelf, prefix: string, kind: Component['kind']): Component[] {
  const tree = ctx.inputs[shelf] as TreeReader;
  const folders = new Map<string, string[]>();
  for (const path of tree.list([`${prefix}*/**`, '!**/.*', '!**/.*/**'])) {
    const [name, ...rest] = path.slice(prefix.length).split('/');
    const files = folders.get(prefix + name) ?? [];
    folders.set(prefix + name, files);
    files.push(rest.join('/'));
  }
  return [...folders].map(([folder, files]) => readComponent(ctx, shelf, folder, kind, files));
}

function inBundleOrder(a: Component, b: Component): number {
  return Number(a.kind === 'section') - Number(b.kind === 'section') || (a.name < b.name ? -1 : 1);
}

/** All components, partials first and each kind by name. A site's own replaces a shipped one of that name. */
export function readCatalog(ctx: Context): Component[] {
  const own = [...readShelf(ctx, 'partials', '', 'partial'), ...readShelf(ctx, 'sections', '', 'section')];
  const shipped = [
    ...readShelf(ctx, 'shipped', 'partials/', 'partial'),
    ...readShelf(ctx, 'shipped', 'sections/', 'section'),
  ];
  const components = [...own, ...shipped.filter(({ name }) => !own.some((other) => other.name === name))];
  const names = components.map(({ name }) => name);
  for (const component of components) {
    const missing = component.requires.find((name) => !names.includes(name.normalize()));
    if (missing === undefined) continue;
    const reason = `The manifest of "${component.name}" requires "${missing}", which is no component.`;
    throw new BuildError(reason + didYouMean(missing, names), inManifest(component, missing));
  }
  return components.sort(inBundleOrder);
}
