import type { Loose } from '../graph/context.js';
import { type Input, toNode } from '../graph/node.js';
import { checkOptions, type OptionTypes } from '../graph/options.js';
import { changesBetween } from '../tree/changes.js';
import type { Revision } from '../tree/revision.js';
import { type BuildOptions, Engine } from './engine.js';
import { type BuildResult, resultOf, retainAll } from './result.js';

/** Builds one graph again and again, redoing only what has changed. */
export interface Builder<Meta = Loose, TreeData = Loose> {
  /** Builds. A call during a build waits for it, then builds again. */
  build(): Promise<BuildResult<Meta, TreeData>>;
  /** Stops a build that is under way, and lets go of threads and files. */
  close(): Promise<void>;
}

export const BUILD_OPTIONS: OptionTypes<BuildOptions> = {
  cwd: 'string',
  outputPath: 'string',
  cacheDir: 'string',
  signal: 'object',
};

function open(name: string, input: Input, options: BuildOptions): Builder {
  checkOptions(name, options, BUILD_OPTIONS);
  const engine = new Engine(toNode(input, name), { ...options, storesAll: true, isOnce: name === 'buildTree' });
  let previous: Revision | undefined;
  return {
    async build() {
      const build = await engine.build({ prepare: retainAll });
      const changes = build.synced?.changes ?? changesBetween(previous, build.revision);
      previous = build.revision;
      return resultOf(build, changes);
    },
    close: () => engine.close(),
  };
}

/** A builder for `input`. Close it when done. */
export function createBuilder<Meta = Loose, TreeData = Loose>(
  input: Input<Meta, TreeData>,
  options: BuildOptions = {},
): Builder<Meta, TreeData> {
  return open('createBuilder', input, options);
}

/** Builds `input` once. */
export async function buildTree<Meta = Loose, TreeData = Loose>(
  input: Input<Meta, TreeData>,
  options: BuildOptions = {},
): Promise<BuildResult<Meta, TreeData>> {
  const builder = open('buildTree', input, options);
  try {
    return await builder.build();
  } finally {
    await builder.close();
  }
}
