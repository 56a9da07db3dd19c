/** The functions in the options of a node. They stay out of its key, since each call is checked instead. */
import { BuildError, type Context, type Data, readOnly } from 'brocsmith';
import type { EngineSettings, UserHelper } from '../engine.js';
import type { TemplateOptions } from '../options.js';
import { Caller } from './caller.js';
import { checksFor, type Path } from './checks.js';

type Functions = Record<string, UserHelper>;

/** Instances that are data to the engine. */
const DATA_CLASSES = [Date, Map, Set, RegExp, URL, Uint8Array];

/** A copy of `value` in which `replace` has had each function and each instance of a class. */
function mapCode(
  value: unknown,
  path: Path,
  replace: (code: object, path: Path) => unknown,
  open: object[] = [],
): Data {
  if (Object(value) !== value || DATA_CLASSES.some((type) => value instanceof type)) return value as Data;
  const holder = value as Data;
  const isData =
    Array.isArray(value) ||
    (typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value)));
  if (!isData || open.includes(holder)) return replace(holder, path) as Data;
  const within = [...open, holder];
  const entries = Object.keys(holder).map((key) => [key, mapCode(holder[key], [...path, key], replace, within)]);
  const fields = Object.fromEntries(entries);
  return Array.isArray(value) ? Object.assign([], fields) : fields;
}

/** The functions that a module exports, by their names or in its default export. */
async function importFunctions(ctx: Context, option: string, name: string): Promise<Functions> {
  const { default: all, ...named } = (await ctx.import(name)) as Data;
  const found = Object.entries({ ...all, ...named }).filter(([, value]) => typeof value === 'function');
  if (found.length > 0) return Object.fromEntries(found) as Functions;
  throw new BuildError(
    `"${name}" exports no ${option}. Export each function by its name, or an object of them as default.`,
  );
}

const mapValues = (functions: Functions, convert: (fn: UserHelper, name: string) => UserHelper): Functions =>
  Object.fromEntries(Object.entries(functions).map(([name, fn]) => [name, convert(fn, name)]));

export class UserCode {
  /** What takes the place of the options that may hold functions. */
  readonly cacheKey: Data;
  readonly calls: Functions;
  readonly #given: Data;
  readonly #engineOptions: Data;

  constructor({ helpers = {}, filters = {}, locals = {}, engineOptions }: TemplateOptions) {
    const { filters: engineFilters = {}, globals = {}, ...others } = engineOptions ?? {};
    // The copy has read each getter once, so that the key and the pages see the same.
    this.#given = mapCode({ helpers, filters, locals, engineFilters, globals }, [], (code) => code);
    this.#engineOptions = engineOptions ?? {};
    this.calls = checksFor(this.#given);
    const shape = mapCode(this.#given, [], (code) => ({ 'code of type': typeof code }));
    this.cacheKey = { ...shape, engineOptions: engineOptions && others };
  }

  /** The options as one run's engines get them. */
  async bind(ctx: Context): Promise<Omit<EngineSettings, 'builtIn' | 'compiled' | 'run'>> {
    const caller = new Caller(ctx);
    const functions = async (option: string): Promise<Functions> => {
      const given: Functions | string = this.#given[option];
      if (typeof given !== 'string') return mapValues(given, (fn, name) => caller.wrap(fn, [option, name]));
      return mapValues(await importFunctions(ctx, option, given), (fn) => caller.wrapImported(fn));
    };
    const values = (option: string): Data =>
      readOnly(mapCode(this.#given[option], [option], (code, path) => caller.expose(code, path)));
    const options = { ...this.#engineOptions };
    if (options.filters) options.filters = await functions('engineFilters');
    if (options.globals) options.globals = values('globals');
    const [helpers, filters] = [await functions('helpers'), await functions('filters')];
    return { helpers, filters, locals: values('locals'), options, calls: caller.calls };
  }
}
