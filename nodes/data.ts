import { BuildError, type Context, checkOptions, type Data, type Input, metal, type Node, source } from 'brocsmith';
import { parseDataFile } from './reading/data-file.js';
import { isRecord } from './reading/key-path.js';
import { YAML_LIMITS, type YamlLimits } from './reading/limits.js';

/** The options of {@link data}. */
export interface DataOptions extends YamlLimits {
  /** The folder of data files, or a node. By default `lib/data`, which need not exist yet. */
  directory?: Input;
}

const DEFAULT_FOLDER = 'lib/data';
const DATA_FILES = ['**/*.{json,yaml,yml,toml}', '!**/.*', '!**/.*/**'];

/** `['maps', 'v1.2']` for `maps/v1.2.json`. An accent gives one key however the file system spells it. */
function keysOf(path: string): string[] {
  return path
    .normalize()
    .replace(/\.[^.]+$/, '')
    .split('/');
}

/** Throws if two files, or a file and a folder, stand for one key. */
function checkKeys(paths: readonly string[]): void {
  const claims = new Map<string, { path: string; whole: boolean }>();
  for (const path of paths) {
    const keys = keysOf(path);
    for (let depth = 1; depth <= keys.length; depth++) {
      const [key, whole] = [keys.slice(0, depth), depth === keys.length];
      const rival = claims.get(key.join('/'));
      if (rival && (whole || rival.whole)) {
        const reason = `Both ${rival.path} and ${path} would fill data.${key.join('.')}. Rename one.`;
        throw new BuildError(reason, { path, input: 'data' });
      }
      claims.set(key.join('/'), { path, whole });
    }
  }
}

/** Sets the value at `keys`, keeping whatever lies beside it. */
function put(target: Data, [key, ...rest]: string[], value: unknown): void {
  const present = Object.hasOwn(target, key as string) ? target[key as string] : undefined;
  if (isRecord(present) && rest.length > 0) put(present, rest, value);
  else {
    const nested = rest.reduceRight((inner, name) => ({ [name]: inner }), value);
    // Plain assignment would take a file named __proto__.json for the prototype.
    Object.defineProperty(target, key as string, {
      value: nested,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  }
}

function gather(ctx: Context, isDefault: boolean): void {
  const tree = ctx.inputs.data as Context['inputs'][string];
  const paths = tree.list(DATA_FILES);
  if (paths.length === 0 && isDefault)
    ctx.warn(`There are no data files in ${DEFAULT_FOLDER}/. Name their folder with the option "directory".`);
  checkKeys(paths);
  for (const path of paths) put(ctx.data, ['data', ...keysOf(path)], tree.meta[path]?.value);
}

/** Reads a folder of JSON, YAML and TOML files as `data.*`: `maps/london.json` is `data.maps.london` in a template. */
export function data(input: Input, options: DataOptions = {}): Node {
  checkOptions('data', options, { directory: 'input', ...YAML_LIMITS });
  const { directory = source(DEFAULT_FOLDER, { optional: true }), ...limits } = options;
  const isDefault = options.directory === undefined;
  const parsed = metal(
    directory,
    (_files, ctx) => ctx.each(DATA_FILES, (file) => ({ meta: { value: parseDataFile(file.path, file.text, limits) } })),
    { name: 'data files', cacheKey: limits },
  );
  return metal(input, (_files, ctx) => gather(ctx, isDefault), {
    name: 'data',
    uses: { data: parsed },
    cacheKey: { isDefault },
  });
}
