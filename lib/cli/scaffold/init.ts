import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { BuildError } from '../../errors/build-error.js';
import { causeOf, isMissing } from '../../errors/system.js';
import { PACKAGE_FOLDER } from '../../modules/own-package.js';
import { paint, printable } from '../../terminal/print.js';
import type { Arguments } from '../command.js';
import { copyInUse, manifestFor } from './manifest.js';
import { type Template, templateNamed } from './templates.js';

/** npm leaves every .gitignore out of a package, so this one cannot be copied. */
const GITIGNORE = 'node_modules/\ndist/\n.brocsmith/\n';
const OBSTACLES_SHOWN = 8;
const STEPS = [
  'npm install',
  'npm start        # shows the site, and follows your edits',
  'npm run build    # writes it to dist/, ready to publish',
];

/** Contents by POSIX path. */
type Files = Map<string, string | Uint8Array>;

function* filesIn(root: string, folder = ''): Generator<[string, Uint8Array]> {
  for (const name of readdirSync(join(root, folder)).sort()) {
    // What an editor, a file manager or a build left in a checkout is no part of the site.
    if (name.startsWith('.') || folder + name === 'dist') continue;
    const file = join(root, folder, name);
    if (statSync(file).isDirectory()) yield* filesIn(root, `${folder}${name}/`);
    else yield [folder + name, readFileSync(file)];
  }
}

function filesFor(folder: string, template: Template): Files {
  return new Map<string, string | Uint8Array>([
    ...filesIn(join(PACKAGE_FOLDER, template.folder)),
    ['Brocfile.ts', readFileSync(join(PACKAGE_FOLDER, template.brocfile), 'utf8').replaceAll(template.folder, '')],
    ['package.json', manifestFor(folder, template.packages)],
    ['.gitignore', GITIGNORE],
  ]);
}

/** A link that leads nowhere counts, since writing would follow it. */
function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch (error) {
    if (isMissing(error)) return false;
    throw new BuildError(`Cannot look at ${path}: ${causeOf(error)}. Nothing was written.`);
  }
}

function isFile(path: string): boolean {
  return exists(path) && statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}

/** What is in the way of a new file: the file itself, or something that is no folder where it needs one. */
function obstacleTo(file: string): string | undefined {
  let nearest = file;
  while (!exists(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  return nearest !== file && statSync(nearest, { throwIfNoEntry: false })?.isDirectory() ? undefined : nearest;
}

function refuseObstacles(folder: string, files: Files): void {
  const obstacles = new Set([...files.keys()].flatMap((path) => obstacleTo(join(folder, path)) ?? []));
  if (obstacles.size === 0) return;
  const lines = [...obstacles]
    .sort()
    .slice(0, OBSTACLES_SHOWN)
    .map((path) => `  ${relative('.', path)}`);
  if (obstacles.size > OBSTACLES_SHOWN) lines.push(`  and ${obstacles.size - OBSTACLES_SHOWN} more`);
  const reason = `Nothing was written, since ${obstacles.size === 1 ? 'this is' : 'these are'} in the way:`;
  throw new BuildError([reason, ...lines, 'Name a new folder: brocsmith init <dir>'].join('\n'));
}

/** Writes all files or none: half a site would be in the way of the next try. */
function writeAll(folder: string, files: Files): void {
  const made: string[] = [];
  for (const [path, contents] of files) {
    const file = join(folder, path);
    try {
      const outermost = mkdirSync(dirname(file), { recursive: true });
      if (outermost !== undefined) made.push(outermost);
      // Claimed before it is filled, so that a file cut short by a full disk is known to be ours.
      writeFileSync(file, '', { flag: 'wx' });
      made.push(file);
      writeFileSync(file, contents);
    } catch (error) {
      for (const each of made.reverse()) rmSync(each, { recursive: true, force: true });
      throw new BuildError(`Cannot write ${relative('.', file)}: ${causeOf(error)}. Nothing was written.`);
    }
  }
}

/** A path as it is typed in a shell. */
function typed(path: string): string {
  if (/^[\p{L}\p{N}_./][\p{L}\p{N}_./-]*$/u.test(path)) return path;
  if (process.platform === 'win32') return `"${path}"`;
  return `'${path.replace(/^-/, './-').replaceAll("'", "'\\''")}'`;
}

function stepsInOwnPackage(folder: string, { packages }: Template): string[] {
  const missing = packages.filter((name) => !exists(join(folder, 'node_modules', name)));
  return [
    ...(exists(join(folder, 'node_modules', 'brocsmith')) ? [] : [`npm install ${typed(`brocsmith@${copyInUse()}`)}`]),
    ...(missing.length === 0 ? [] : [`npm install ${missing.join(' ')}`]),
    'npx brocsmith serve          # shows the site, and follows your edits',
    'npx brocsmith build --prod   # writes it to dist/, ready to publish',
  ];
}

/** Writes a starter site into a folder, as a project of its own. */
export function init(args: Arguments): number {
  const folder = resolve(args.text('cwd') ?? '.', args.positionals[0] ?? '.');
  const template = templateNamed(args.text('template') ?? 'blog');
  const files = filesFor(folder, template);
  // Installing brocsmith makes a package.json, and a new repository often has a .gitignore.
  const kept = ['package.json', '.gitignore'].filter((name) => isFile(join(folder, name)));
  for (const name of kept) files.delete(name);
  refuseObstacles(folder, files);
  writeAll(folder, files);

  const shown = relative('.', folder);
  const steps = [
    ...(shown === '' ? [] : [`cd ${typed(shown)}`]),
    ...(kept.includes('package.json') ? stepsInOwnPackage(folder, template) : STEPS),
  ];
  console.log(`${paint('green', 'created', process.stdout)}  ${printable(shown || '.')}: ${files.size} files`);
  if (kept.length > 0) console.log(`Your ${kept.join(' and ')} ${kept.length > 1 ? 'were' : 'was'} left alone.`);
  if (kept.includes('.gitignore')) console.log('Git should ignore node_modules/ and dist/.');
  console.log(`\nNext:\n${printable(steps.map((step) => `  ${step}`).join('\n'))}`);
  console.log('\nThe name and address of the site are in Brocfile.ts, and its pages are in src/.');
  return 0;
}
