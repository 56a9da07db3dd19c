import { StallWatch } from '../engine/stall.js';
import { BuildError, reasonOf } from '../errors/build-error.js';
import { showValue } from '../errors/show-value.js';
import type { Context } from '../graph/context.js';
import type { MetalsmithFiles, MetalsmithPlugin, Smith } from './instance.js';
import { LeftoverWork } from './leftover-work.js';

export interface NamedPlugin {
  /** How an error names it: `The plugin ${label} failed`. */
  label: string;
  plugin: MetalsmithPlugin;
}

/** Like Metalsmith, this takes lists within the list. */
export function named(plugins: readonly unknown[]): NamedPlugin[] {
  return plugins.flat(Infinity).map((plugin, at, all) => {
    const place = `${at + 1} of ${all.length}`;
    if (typeof plugin !== 'function') throw new Error(`Plugin ${place} must be a function, not ${showValue(plugin)}.`);
    return { label: plugin.name ? `"${plugin.name}" (${place})` : place, plugin: plugin as MetalsmithPlugin };
  });
}

/**
 * Metalsmith ignores the promise of a plugin that takes a callback, so a rejection would end the process. It also
 * ignores what a second call of `done` reports, which `onLate` gets.
 */
function guarded(plugin: MetalsmithPlugin, onLate: (error: unknown) => void): MetalsmithPlugin {
  if (plugin.length < 3) return plugin;
  return function (this: unknown, files, smith, next) {
    let isDone = false;
    const done = (error?: unknown, ...results: unknown[]): void => {
      const isLate = isDone;
      isDone = true;
      if (!isLate) next(error, ...results);
      else if (error) onLate(error);
    };
    (plugin.call(this, files, smith, done) as Promise<unknown> | undefined)?.then?.(undefined, done);
  };
}

/** Stops waiting for a plugin when the build is aborted, or when nothing is left that could make it finish. */
function finished(run: Promise<unknown>, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const stop = (): void => {
      watch.end();
      signal.removeEventListener('abort', stop);
      reject(new Error('It never finished. A plugin with three parameters must call the third, done.'));
    };
    const watch = new StallWatch(stop);
    signal.addEventListener('abort', stop);
    run.then(resolve, reject).finally(stop);
  });
}

function failureOf(label: string, cause: unknown): BuildError {
  const place = cause instanceof BuildError ? { path: cause.path, line: cause.line } : {};
  return new BuildError(`The plugin ${label} failed: ${reasonOf(cause)}`, { ...place, cause });
}

/** Runs the plugins one by one, so that an error can name its plugin, and calls `between` before and after each. */
export async function runPlugins(
  smith: Smith,
  files: MetalsmithFiles,
  plugins: readonly NamedPlugin[],
  ctx: Context,
  between: () => void,
): Promise<void> {
  const { signal } = ctx;
  // Metalsmith sets the namespaces of the `debug` package for the whole process, and clears them if it has none.
  const namespaces = process.env.DEBUG ?? '';
  if (namespaces && smith.env('DEBUG') === undefined) smith.env('DEBUG', namespaces);
  const work = new LeftoverWork();
  const late = new Map<string, unknown>();
  try {
    for (const { label, plugin } of plugins) {
      signal.throwIfAborted();
      between();
      const run = work.watch(label, () => smith.run(files, [guarded(plugin, (error) => late.set(label, error))]));
      await finished(run, signal).catch((cause) => {
        throw failureOf(label, cause);
      });
    }
    for (const label of await work.end(signal))
      ctx.warn(
        `The plugin ${label} is still at work after it has finished. What it writes from now on is not in the output.`,
      );
    for (const { label } of plugins) if (late.has(label)) throw failureOf(label, late.get(label));
    between();
  } finally {
    work.close();
    smith.debug.enable(namespaces);
  }
}
