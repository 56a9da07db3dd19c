/** What `styles` and `scripts` have in common: entries become bundles, and what went into them leaves the tree. */
import { BuildError, type Context, didYouMean, type FileChange, matcher, type Pattern } from 'brocsmith';
import { type Bundle, shortHash } from './bundle.js';
import { rootOf, Sources } from './sources.js';

export interface Bundling {
  /** The option as it was given. */
  entries: Pattern | undefined;
  /** All files of this kind. By default each is an entry, unless it is a partial. */
  kind: string;
  /** The files that are no entry by default, and never reach the output. */
  partials: readonly string[];
  /** The files that are of no use to a browser as they are. */
  uncompiled: string;
  /** Whether the entries share output, and so are built in one go. */
  together?: boolean;
  /** The path of the bundle for an entry. */
  outputOf(entry: string): string;
  build(sources: Sources, root: string, entries: string[]): Promise<Bundle>;
}

/** What one run of a bundler did. */
interface Note {
  entries: string[];
  read: string[];
  /** The paths in the output, and for each that other entries may make too, where it waits. */
  made: [path: string, waiting?: string][];
}

/** `ctx.each` speaks through files, so notes and shared files wait in this folder until all entries are done. */
const WAITING = '.brocsmith-bundles';

async function run(ctx: Context, bundling: Bundling, entries: string[]): Promise<{ bundle: Bundle; read: string[] }> {
  const root = rootOf(ctx.cwd, ctx, entries[0] as string);
  const sources = new Sources(ctx, [{ root }]);
  return { bundle: await bundling.build(sources, root, entries), read: [...sources.read].sort() };
}

async function oneByOne(ctx: Context, bundling: Bundling, pattern: Pattern): Promise<Note[]> {
  await ctx.each(pattern, async ({ path: entry, isText }) => {
    if (!isText || !matcher(bundling.kind)(entry)) return undefined;
    const { bundle, read } = await run(ctx, bundling, [entry]);
    const [output, id] = [bundling.outputOf(entry), shortHash(entry)];
    const note: Note = { entries: [entry], read, made: [] };
    const changes: FileChange[] = [];
    for (const [path, contents] of [...bundle].sort(([a], [b]) => Number(b === output) - Number(a === output))) {
      const waiting = path === output ? undefined : `${WAITING}/${id}/${path}`;
      note.made.push(waiting ? [path, waiting] : [path]);
      changes.push({
        path: waiting ?? path,
        ...(typeof contents === 'string' ? { text: contents } : { bytes: contents }),
      });
    }
    return [...changes, { path: `${WAITING}/${id}.json`, text: JSON.stringify(note) }];
  });
  return ctx.list(`${WAITING}/*.json`).map((path) => {
    const note: Note = JSON.parse(ctx.files[path] as string);
    delete ctx.files[path];
    return note;
  });
}

async function inOneGo(ctx: Context, bundling: Bundling, pattern: Pattern): Promise<Note[]> {
  const entries = ctx.list(pattern).filter((path) => matcher(bundling.kind)(path) && ctx.isText(path));
  if (entries.length === 0) return [];
  const { bundle, read } = await run(ctx, bundling, entries);
  for (const entry of entries) delete ctx.files[entry];
  for (const [path, contents] of bundle) ctx.write(`${WAITING}/${path}`, contents);
  return [{ entries, read, made: [...bundle.keys()].map((path) => [path, `${WAITING}/${path}`]) }];
}

function checkEntries(ctx: Context, { entries = [], kind }: Bundling, built: readonly string[]): void {
  for (const glob of [entries].flat()) {
    if (glob.startsWith('!') || built.some(matcher(glob))) continue;
    if (glob.includes('*')) ctx.warn(`No entry matches "${glob}". Entries are paths within the input.`);
    else
      throw new BuildError(`The entry "${glob}" is not among the input's ${kind}.${didYouMean(glob, ctx.list(kind))}`);
  }
}

export async function bundleEntries(ctx: Context, bundling: Bundling): Promise<void> {
  const { entries, kind, partials, uncompiled, together } = bundling;
  // A glob of the user's takes in no partial, but a partial may be named.
  const globs = [entries ?? kind].flat();
  const namesPartial = globs.some((glob) => !glob.includes('*') && matcher(partials)(glob));
  const pattern = namesPartial ? globs : [...globs, ...partials.map((glob) => `!${glob}`)];
  const notes = globs.length === 0 ? [] : await (together ? inOneGo : oneByOne)(ctx, bundling, pattern);
  const built = notes.flatMap((note) => note.entries);
  checkEntries(ctx, bundling, built);

  const made = notes.flatMap((note) => note.made);
  const inPlace = new Set(made.flatMap(([path, waiting]) => (waiting ? [] : [path])));
  const imported = notes.flatMap(({ read }) => read).filter(matcher([kind, '**/*.css']));
  for (const path of new Set([...imported, ...ctx.list([...partials, uncompiled, `!${WAITING}/**`])])) {
    if (!inPlace.has(path) && Object.hasOwn(ctx.files, path) && ctx.isText(path)) delete ctx.files[path];
  }
  for (const [path, waiting] of made) {
    if (waiting === undefined) continue;
    if (!Object.hasOwn(ctx.files, path)) ctx.move(waiting, path);
    else if (ctx.bytes(path).equals(ctx.bytes(waiting)) || path.endsWith('.map')) {
      delete ctx.files[path];
      ctx.move(waiting, path);
    } else throw new BuildError(`A bundle needs the path "${path}", which another file has.`, { path });
  }
}
