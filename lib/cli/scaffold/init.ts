import { join, relative, resolve } from 'node:path';
import { PACKAGE_FOLDER } from '../../modules/own-package.js';
import { paint, printable } from '../../terminal/print.js';
import type { Arguments } from '../command.js';
import { themeNamed } from '../themes.js';
import { copyInUse, manifestFor } from './manifest.js';
import { TEMPLATES, type Template } from './templates.js';
import { workflowFor } from './workflow.js';
import { exists, type Files, filesIn, isFile, writeAll } from './write-all.js';

/** npm leaves every .gitignore out of a package, so this one cannot be copied. */
const GITIGNORE = 'node_modules/\ndist/\n.brocsmith/\n';
const STEPS = [
  'npm install',
  'npm start        # shows the site, and follows your edits',
  'npm run build    # writes it to dist/, ready to publish',
];

/** The workflow knows the site's address, with its sub-path, and hands it over in SITE_URL. */
function withHost(brocfile: string, host: string): string {
  return brocfile.replace(/^( *)url: (.*),$/m, `$1url: process.env.SITE_URL ?? $2,\n$1host: '${host}',`);
}

function filesFor(folder: string, template: Template, host: string | undefined): Files {
  const files: Files = new Map<string, string | Uint8Array>([
    ...filesIn(join(PACKAGE_FOLDER, template.folder)),
    ['package.json', manifestFor(folder, template.packages)],
    ['.gitignore', GITIGNORE],
  ]);
  if (host === undefined) return files;
  return files.set(...workflowFor(host)).set('Brocfile.ts', withHost(String(files.get('Brocfile.ts')), host));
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
    'npx brocsmith serve   # shows the site, and follows your edits',
    'npx brocsmith build   # writes it to dist/, ready to publish',
  ];
}

/** Writes a starter site into a folder, as a project of its own. */
export function init(args: Arguments): number {
  const folder = resolve(args.text('cwd') ?? '.', args.positionals[0] ?? '.');
  const template = TEMPLATES[themeNamed(args.text('template') ?? 'blog', 'template')];
  const files = filesFor(folder, template, args.text('deploy'));
  // Installing brocsmith makes a package.json, and a new repository often has a .gitignore.
  const kept = ['package.json', '.gitignore'].filter((name) => isFile(join(folder, name)));
  for (const name of kept) files.delete(name);
  writeAll(folder, files, 'Name a new folder: brocsmith init <dir>');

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
