import {
  type Context,
  checkOptions,
  type File,
  feature,
  type Input,
  metal,
  type Node,
  type OptionsOf,
  option,
  refuse,
  source,
} from 'brocsmith';
import { parseDataFile } from '../shared/reading/data-file.js';
import { YAML_LIMITS, type YamlLimits } from '../shared/reading/limits.js';
import { DATA_FILES, placeAt, placeByName } from './keys.js';
import { parseTable } from './table.js';

const OPTIONS = {
  /** The folder of data files, or a node. By default `lib/data`, which need not exist yet. */
  directory: 'input',
  /** Files or folders by the key at the top of tree-wide data that they fill: `{ 'site.nav': 'nav.yaml' }`. */
  keys: option<Readonly<Record<string, Input>>>('object'),
  /** A file, or several, whose own keys go at the top of tree-wide data. */
  spread: 'input',
} as const;

/** The options of {@link data}. */
export interface DataOptions extends OptionsOf<typeof OPTIONS>, YamlLimits {}

const DEFAULT_FOLDER = 'lib/data';

function parsed(files: Input, limits: YamlLimits): Node {
  const valueIn = (file: File, ctx: Context): unknown =>
    /\.[ct]sv$/i.test(file.path) ? parseTable(file, ctx.warn) : parseDataFile(file.path, file.text, limits);
  return metal(files, (_files, ctx) => ctx.each(DATA_FILES, (file) => ({ meta: { value: valueIn(file, ctx) } })), {
    name: 'data files',
  });
}

/** A file that is read as data is not published too, if it lies among the pages. */
function dropSources(ctx: Context, inputs: readonly string[]): Promise<void> {
  const trees = inputs.flatMap((input) => ctx.inputs[input] ?? []);
  const origins = new Set(trees.flatMap((tree) => tree.list(DATA_FILES).map((path) => tree.origin(path))));
  return ctx.each(DATA_FILES, ({ origin }) => (origin !== undefined && origins.has(origin) ? null : undefined));
}

/**
 * Reads a folder of JSON, YAML, TOML and CSV files as `data.*`: `maps/london.json` is `data.maps.london` in a template.
 *
 * What is already in `data`, such as documents from Sanity, stays unless a file has the same key. Objects are tracked key by key,
 * and lists whole. Handing all of `data` to a macro costs nothing: only what the macro reads counts.
 *
 * In CSV and TSV, the separator is the one that gives even rows, unless a first line such as `sep=;` names it. Values lose the
 * spaces around them unless they are in quotes. Empty rows and columns are skipped, and so are up to ten rows above the header if
 * each has one cell, or at most two with an empty row below them. A row of units or totals is an item like any other. A column
 * without a name is `column1`, `column2` and so on. A row with too many fields, an open quote, two columns of one name, and two
 * separators that fit alike are errors.
 */
export const data = feature('data', { ...OPTIONS, ...YAML_LIMITS }, (input, options: DataOptions) => {
  const { directory = source(DEFAULT_FOLDER, { optional: true }), keys = {}, spread, ...limits } = options;
  checkOptions('data (keys)', keys, Object.fromEntries(Object.keys(keys).map((key) => [key, 'input' as const])));
  for (const key of Object.keys(keys))
    if (key.split('.').includes(''))
      refuse('data', `"${key}" in the option "keys" is no key, such as site or site.nav.`);
  // Each file of a list is a tree of its own, so that two may have one name.
  const named = [
    ...[spread ?? []].flat().map((files, index) => ({ name: `spread ${index + 1}`, files, key: undefined })),
    ...Object.entries(keys).map(([key, files]) => ({ name: `key ${key}`, files, key })),
  ];
  const names = named.map(({ name }) => name);
  const uses = {
    data: parsed(directory, limits),
    ...Object.fromEntries(named.map(({ name, files }) => [name, parsed(files, limits)])),
  };
  const expectsDefault = options.directory === undefined && named.length === 0;
  const pages = expectsDefault
    ? input
    : metal(input, (_files, ctx) => dropSources(ctx, ['data', ...names]), { name: 'data sources', uses });
  return metal(
    pages,
    (_files, ctx) => {
      if (expectsDefault && ctx.inputs.data?.list(DATA_FILES).length === 0)
        ctx.warn(`There are no data files in ${DEFAULT_FOLDER}/. Name their folder with the option "directory".`);
      placeByName(ctx);
      for (const { name, key } of named) placeAt(ctx, name, key);
    },
    { name: 'data', uses },
  );
});
