import { resolve } from 'node:path';
import { Engine } from '../engine/engine.js';
import { showList } from '../errors/show-list.js';
import { type Dependents, dependentsOf } from '../explain/dependents.js';
import { type Explanation, explain as explainEntry } from '../explain/explain.js';
import { foldGenerated } from '../explain/fold.js';
import { Inspection } from '../explain/inspection.js';
import { findFiles } from '../server/find-outputs.js';
import { paint, printable, table } from '../terminal/print.js';
import { Progress } from '../terminal/progress.js';
import { relativeTo } from '../tree/path.js';
import { loadBrocfile } from './brocfile.js';
import type { Arguments } from './command.js';
import { projectOf } from './project.js';

/** Without --verbose, a list is cut after this many rows, and a row after this many names. */
const ROWS = 20;
const NAMES = 4;

function sectionOf(title: string, rows: string[][], verbose: boolean): string[] {
  const shown = verbose ? rows : rows.slice(0, ROWS);
  const more = shown.length < rows.length ? [`  and ${rows.length - shown.length} more; --verbose shows them all`] : [];
  const lines = table(shown.map((row) => ['', ...row.map(printable)]));
  return rows.length === 0 ? [] : ['', paint('bold', title, process.stdout), lines, ...more];
}

function showDependents({ path, outputs }: Dependents, isAlone: boolean, verbose: boolean): string {
  const rows = (verbose ? outputs : foldGenerated(outputs)).map((row) => [row.path, row.note]);
  if (!isAlone) return sectionOf('Also used by', rows, verbose).join('\n');
  const section = sectionOf('Used by', rows.length > 0 ? rows : [['No file of the output depends on it.']], verbose);
  return [paint('cyan', printable(path), process.stdout), ...section].join('\n');
}

function show({ path, source, nodes, files, data, lastBuilt }: Explanation, verbose: boolean): string {
  const section = (title: string, rows: string[][]): string[] => sectionOf(title, rows, verbose);
  const list = (names: string[]): string => showList(names, verbose ? Infinity : NAMES);
  return [
    paint('cyan', printable(path), process.stdout),
    ...section('Source', [[source ?? `none: ${nodes[0]?.label ?? 'a node'} made it`]]),
    ...section(
      'Nodes',
      nodes.map(({ label, did, createdAt }) => [label, createdAt ?? '', did]),
    ),
    ...section(
      'Other files',
      files.map((file) => [file.path, list(file.parts)]),
    ),
    ...section(
      'Data',
      data.map(({ key, setBy, from }) => [
        key,
        `${setBy ? `set by ${setBy}` : ''}${from.length > 0 ? ` from ${list(from)}` : ''}`,
      ]),
    ),
    ...section('Last built', [[lastBuilt]]),
  ].join('\n');
}

export async function explain(args: Arguments): Promise<number> {
  const project = projectOf(args);
  const { cwd, cacheDir, verbose } = project;
  const typed = args.positionals[0] as string;
  const onDisk = resolve(args.text('cwd') ?? '.', typed);
  process.chdir(cwd);
  const { root, output } = await loadBrocfile(project);
  const engine = new Engine(root, { cwd, cacheDir, project, unread: [output] });
  const progress = new Progress();
  try {
    const build = await engine.build({ progress: progress.update }).finally(() => progress.end());
    const inspection = new Inspection(engine, build);
    const { outputs, source } = findFiles(inspection, typed, [relativeTo(output, onDisk), relativeTo(cwd, onDisk)]);
    const backwards = outputs.map((entry) => show(explainEntry(inspection, entry), verbose)).join('\n\n');
    const forwards = source && showDependents(dependentsOf(inspection, source), outputs.length === 0, verbose);
    console.log([backwards, forwards].filter(Boolean).join('\n'));
  } finally {
    await engine.close();
  }
  return 0;
}
