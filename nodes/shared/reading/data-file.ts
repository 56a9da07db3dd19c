import { BuildError, type Context } from 'brocsmith';
import { withUnixLines } from '../text/lines.js';
import { parseJson } from './json.js';
import type { YamlLimits } from './limits.js';
import { parseToml } from './toml.js';
import { parseYaml } from './yaml.js';

/** The value in a JSON, YAML or TOML file, told by the extension of `path`. Errors have a line but no path. */
export function parseDataFile(path: string, text: string, limits?: YamlLimits): unknown {
  if (/\.json$/i.test(path)) return parseJson(text);
  if (/\.ya?ml$/i.test(path)) return parseYaml(withUnixLines(text), 1, limits);
  if (/\.toml$/i.test(path)) return parseToml(withUnixLines(text));
  throw new BuildError('A data file must end in .json, .yaml, .yml or .toml.');
}

/** The value in the one file of the tree that `uses` names `input`. */
export function readDataInput(ctx: Context, input: string): unknown {
  const [path, ...others] = Object.keys(ctx.inputs[input]?.files ?? {});
  if (path === undefined || others.length > 0) {
    throw new BuildError(`The ${input} must be one file, not ${path === undefined ? 'none' : others.length + 1}.`);
  }
  return readDataFile(ctx, input, path);
}

/** The value in a file of the tree that `uses` names `input`. */
export function readDataFile(ctx: Context, input: string, path: string): unknown {
  try {
    return parseDataFile(path, ctx.inputs[input]?.files[path] as string);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    throw new BuildError(error.reason, { ...error.place, input, path, cause: error.cause });
  }
}
