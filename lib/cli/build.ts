import { resolve } from 'node:path';
import { Engine } from '../engine/engine.js';
import type { Warning } from '../errors/build-error.js';
import { showHeldBack } from '../terminal/held-back.js';
import {
  printHeldBack,
  printHints,
  printSlowest,
  printSummary,
  printTimings,
  printWarnings,
} from '../terminal/print.js';
import { Progress } from '../terminal/progress.js';
import { relativeTo } from '../tree/path.js';
import { loadBrocfile } from './brocfile.js';
import { type Arguments, UsageError } from './command.js';
import { projectOf } from './project.js';
import { refuseWarnings } from './strict.js';
import { tune } from './tuning.js';

/** A typed path starts where it was typed, or at `--cwd`. */
function targetOf(args: Arguments): string | undefined {
  const [target, flag] = [args.positionals[0], args.text('output-path')];
  if (target !== undefined && flag !== undefined) throw new UsageError('Give [target] or --output-path, not both.');
  const typed = target ?? flag;
  return typed === undefined ? undefined : resolve(args.text('cwd') ?? '.', typed);
}

export async function build(args: Arguments): Promise<number> {
  if (args.has('poll') && !args.has('watch')) throw new UsageError('--poll needs --watch.');
  const project = projectOf(args, args.has('watch') ? 'development' : 'production');
  const { cwd, cacheDir, env, verbose } = project;
  const target = targetOf(args);
  // Relative paths in the Brocfile's own code then mean what they mean to nodes.
  process.chdir(cwd);
  if (args.has('watch')) return (await import('./watch.js')).buildAndWatch(project, target, args);
  const { root, output, inputs } = await loadBrocfile(project);
  const outputPath = target ?? output;
  const engine = new Engine(root, { cwd, outputPath, cacheDir, project, isOnce: true });
  tune();
  const progress = new Progress();
  const report = (name: string, done: number, total: number): void => {
    tune(total);
    progress.update(name, done, total);
  };
  const approve = (warnings: readonly Warning[]): void => {
    if (!args.has('strict') || warnings.length === 0) return;
    progress.end();
    refuseWarnings(warnings, verbose);
  };
  try {
    const result = await engine
      .build({ approve, progress: report, codeFiles: inputs.files })
      .finally(() => progress.end());
    // Warnings about the output folder and the cache are known only after the build.
    approve(result.warnings);
    printWarnings(result.warnings, verbose);
    printHints(result.hints);
    if (verbose) {
      printTimings(result);
      printSlowest(result, cwd);
    }
    printHeldBack(showHeldBack(result, verbose));
    printSummary(result, relativeTo(cwd, outputPath), env, performance.now());
  } finally {
    await engine.close();
  }
  return 0;
}
