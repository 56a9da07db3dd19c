/** The words in a theme's layouts. */
import { BuildError, type Context, type Data, type Input, metal, type Node } from 'brocsmith';
import { data } from 'brocsmith/nodes';

const isTable = (value: unknown): value is Data => typeof value === 'object' && value !== null;

/** Each string from the last of the tables that has it. */
function combined(tables: readonly unknown[]): Data {
  const result: Data = {};
  for (const [key, value] of tables.filter(isTable).flatMap((table) => Object.entries(table)))
    result[key] = isTable(value) ? combined([result[key], value]) : (value ?? result[key]);
  return result;
}

function setStrings(ctx: Context, codes: readonly string[]): void {
  const files: Data = ctx.inputs.strings?.data.data ?? {};
  for (const [name, table] of Object.entries(files))
    if (Array.isArray(table) || (table && !isTable(table)))
      throw new BuildError(
        `The file "${name}" in theme/strings/ must hold strings by name, as in "nav: { skip: Skip }".`,
      );
  const given: Data = ctx.data.data?.strings ?? {};
  const known = [...Object.keys(files), ...Object.keys(given)].filter((name) => !name.endsWith('.original'));
  const strings: Data = {};
  for (const code of new Set([...codes, ...known])) {
    // Other languages fall back on the site's first, and that on English. `de-AT` starts from `de`.
    const names = [...(code === codes[0] ? ['en'] : []), code.replace(/-.*/, ''), code];
    strings[code] = combined(names.flatMap((name) => [files[`${name}.original`], files[name], given[name]]));
  }
  ctx.data.data ??= {};
  ctx.data.data.strings = strings;
}

/** Sets `data.strings` from a folder with a file for each language. A project's file need hold only what it changes. */
export function addStrings(input: Input, directory: Input, codes: readonly string[]): Node {
  return metal(input, (_files, ctx) => setStrings(ctx, codes), {
    name: 'theme strings',
    uses: { strings: data([], { directory }) },
    cacheKey: { codes },
  });
}
