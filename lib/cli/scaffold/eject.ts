/** Copies a theme's files, and its graph, into the project's theme/. */
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { BuildError } from '../../errors/build-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { GraphNode } from '../../graph/node.js';
import { PACKAGE_FOLDER } from '../../modules/own-package.js';
import { paint, printable } from '../../terminal/print.js';
import { loadBrocfile } from '../brocfile.js';
import { type Arguments, UsageError } from '../command.js';
import { type Project, projectOf } from '../project.js';
import { THEMES, type ThemeChoice, type ThemeName } from '../themes.js';
import { exists, type Files, filesIn, isFile, writeAll } from './write-all.js';

const SOURCES = join(PACKAGE_FOLDER, 'themes');

/** An ejected graph gets this in place of themes/package.ts, which finds the theme's files inside the package. */
const PACKAGE_MODULE = `/** What the theme still takes from brocsmith. All its files are in theme/. */
export { hasPeer } from 'brocsmith/themes';

export const foldersOf = (_theme: string): string[] => [];
`;

async function themeOf(project: Project): Promise<ThemeName> {
  process.chdir(project.cwd);
  const nodes = new Set<GraphNode>([(await loadBrocfile(project)).root]);
  for (const node of nodes) {
    const theme = THEMES.find((name) => node.name === `theme ${name}`);
    if (theme) return theme;
    for (const input of node.inputs) nodes.add(input);
  }
  throw new BuildError("The Brocfile uses no theme from 'brocsmith/themes', so there is nothing to eject.");
}

const filesOf = (theme: ThemeName): Files =>
  new Map(['common', theme].flatMap((name) => [...filesIn(join(SOURCES, 'files', name))]));

/** The theme's module and all that it imports. */
function graphOf(theme: ThemeName): Files {
  const files: Files = new Map();
  const names = new Set<string>([theme]);
  for (const name of names) {
    const text = name === 'package' ? PACKAGE_MODULE : readFileSync(join(SOURCES, `${name}.ts`), 'utf8');
    for (const [, other] of text.matchAll(/from '\.\/([\w-]+)\.js'/g)) names.add(other as string);
    files.set(`graph/${name}.ts`, text);
  }
  return files;
}

/** The files that `typed` means: a path in the theme, a folder of it, or the end of one file's path. */
function chosen(files: Files, typed: string): Files {
  const wanted = posix.normalize(typed.replaceAll('\\', '/')).replace(/^theme\/|\/$/g, '');
  const paths = [...files.keys()];
  const exact = paths.filter((path) => `${path}/`.startsWith(`${wanted}/`));
  const byEnd = paths.filter((path) => [path, path.replace(/\.\w+$/, '')].some((each) => each.endsWith(`/${wanted}`)));
  if (exact.length === 0 && byEnd.length > 1) throw new UsageError(`"${typed}" could be ${byEnd.join(' or ')}.`);
  const found = exact.length > 0 ? exact : byEnd;
  if (found.length > 0) return new Map([...files].filter(([path]) => found.includes(path)));
  const hint =
    didYouMean(wanted, paths) ||
    ` It has:\n${paths
      .sort()
      .map((path) => `  ${path}`)
      .join('\n')}`;
  throw new UsageError(`The theme has no file "${typed}".${hint}`);
}

/**
 * The files that `folder` lacks. One that the project has replaced is copied as `NAME.original.EXT`, which the replacement may
 * wrap.
 */
function missingFrom(folder: string, files: Files): Files {
  const missing: Files = new Map();
  for (const [path, contents] of files) {
    const file = join(folder, path);
    const original = path.replace(/(\.[^./]+)?$/, '.original$1');
    const isReplaced = isFile(file) && !readFileSync(file).equals(Buffer.from(contents));
    if (!isFile(file)) missing.set(path, contents);
    else if (isReplaced && !/^(pages|public|graph)\//.test(path) && !exists(join(folder, original)))
      missing.set(original, contents);
  }
  return missing;
}

function brocfileFor({ name, options }: ThemeChoice): string {
  const lines = Object.entries(options).map(([key, value]) => `  ${key}: ${JSON.stringify(value)},\n`);
  return `import { ${name} } from './theme/graph/${name}.ts';\n\nexport default ${name}({\n${lines.join('')}});\n`;
}

export async function eject(args: Arguments): Promise<number> {
  const [project, [typed]] = [projectOf(args), args.positionals];
  const theme = project.theme?.name ?? (await themeOf(project));
  const copies =
    typed === undefined
      ? missingFrom(join(project.cwd, 'theme'), new Map([...filesOf(theme), ...graphOf(theme)]))
      : chosen(filesOf(theme), typed);
  const files: Files = new Map([...copies].map(([path, contents]) => [`theme/${path}`, contents]));
  const needsBrocfile = typed === undefined && project.theme !== undefined;
  if (needsBrocfile) files.set('Brocfile.ts', brocfileFor(project.theme as ThemeChoice));
  writeAll(
    project.cwd,
    files,
    'Your own file is the one in use. To start again from that of the theme, move yours away.',
  );

  const what = files.size === 1 ? [...files.keys()].join() : `${files.size} files`;
  console.log(`${paint('green', 'ejected', process.stdout)}  ${printable(what)}`);
  if (needsBrocfile)
    console.log('\nBrocfile.ts uses the copy. From now on, leave out --theme and the flags beside it.');
  else if (typed === undefined)
    console.log(
      `\nTo use the copy of the graph, change the Brocfile's import to:\n  import { ${theme} } from './theme/graph/${theme}.ts';`,
    );
  return 0;
}
