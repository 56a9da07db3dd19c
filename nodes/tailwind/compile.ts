/** Runs Tailwind over an entry that has its imports in place. Its compiler never forgets a class, so each run has a new one. */
import { dirname, resolve } from 'node:path';
import { BuildError, type Data, type Place } from 'brocsmith';
import type { DecodedSourceMap } from 'tailwindcss';
import type { Sources } from '../shared/bundling/sources.js';
import { lineAt } from '../shared/text/lines.js';
import { findStylesheet } from '../styles/find-stylesheet.js';
import { type Compiled, placeThrough, type RawMap, traced } from '../styles/source-map.js';
import { dependOnScanOf, fixedPart } from '../styles/tailwind-plugin.js';
import { CLASSES } from './classes.js';
import { type Scanner, tailwindPackage } from './packages.js';

type Tailwind = typeof import('tailwindcss');
type Compiler = Awaited<ReturnType<Tailwind['compile']>>;

/** The bit of `features` for a stylesheet that has a place for utilities. */
const UTILITIES = 16;
const MODULE_ENDINGS = ['', '.js', '.ts', '.mjs', '.cjs', '/index.js', '/index.ts'];

async function loadModule(
  sources: Sources,
  id: string,
  base: string,
): Promise<{ path: string; base: string; module: Data }> {
  const path = /^[./]/.test(id)
    ? MODULE_ENDINGS.map((ending) => resolve(base, id + ending)).find((file) => sources.isOnDisk(file))
    : id;
  if (path === undefined) throw new Error(`The module \`${id}\` was not found.`);
  const loaded = await sources.ctx.import(path);
  return { path, base: path === id ? base : dirname(path), module: loaded.default ?? loaded };
}

/** For `@reference`, and what that imports. */
async function loadStylesheet(
  sources: Sources,
  id: string,
  base: string,
): Promise<{ path: string; base: string; content: string }> {
  const path = findStylesheet(sources, id, base, (name) => [name, `${name}.css`], ['style']);
  if (path === undefined) throw new Error(`The stylesheet \`${id}\` was not found.`);
  return { path, base: dirname(path), content: sources.text(path) ?? '' };
}

/** The classes in the files on disk that `@source` and `source()` name, if they name any. */
function classesOnDisk(sources: Sources, { root, sources: named }: Compiler): string[] | undefined {
  const wanted = [...(root && root !== 'none' ? [{ ...root, negated: false }] : []), ...named];
  const folders = wanted.flatMap(({ base, pattern, negated }) => (negated ? [] : fixedPart(base, pattern)));
  if (folders.length === 0) return undefined;
  for (const folder of folders) dependOnScanOf(sources, folder);
  const written = sources.ctx.ownFolders.map((base) => ({ base, pattern: '**/*', negated: true }));
  const oxide = tailwindPackage<{ Scanner: Scanner }>(sources.ctx, '@tailwindcss/oxide')();
  const scanner = new oxide.Scanner({ sources: [...wanted, ...written] });
  const classes = scanner.scan();
  for (const file of scanner.files) sources.dependOn(file);
  return classes;
}

function classesFor(sources: Sources, entry: string, compiler: Compiler): string[] {
  if (!(compiler.features & UTILITIES)) return [];
  const inContent = sources.ctx.inputs.classes?.files[CLASSES]?.split('\n');
  const onDisk = classesOnDisk(sources, compiler);
  if (!inContent && !onDisk)
    sources.warn('There is no file to find classes in. Give the pages as the option "content".', sources.place(entry));
  return [...(inContent ?? []), ...(onDisk ?? [])];
}

function rawMap({ mappings: decoded }: DecodedSourceMap): RawMap {
  const files: string[] = [];
  const mappings: number[][][] = [];
  for (const { generatedPosition: made, originalPosition: from } of decoded) {
    if (!from?.source.url) continue;
    if (!files.includes(from.source.url)) files.push(from.source.url);
    while (mappings.length < made.line) mappings.push([]);
    mappings[made.line - 1]?.push([made.column, files.indexOf(from.source.url), from.line - 1, from.column]);
  }
  return { version: 3, sources: files, names: [], mappings };
}

/** Tailwind's messages have no place, but quote what they are about. */
function placeOf(sources: Sources, entry: string, { css, map }: Compiled, message: string): Place {
  const quoted = /`([^`]+)`/.exec(message)?.[1];
  const rule = /utility class/.test(message) ? /@apply\b[^;}]*/g : /@[^;{}]*|[\w-]+\([^;{}]*/g;
  const found = quoted && [...css.matchAll(rule)].find(([text]) => text.includes(quoted));
  if (!found) return sources.place(entry);
  return placeThrough(sources, entry, map, lineAt(css, found.index), found.index - css.lastIndexOf('\n', found.index));
}

export async function compileTailwind(sources: Sources, entry: string, input: Compiled): Promise<Compiled> {
  const { compile } = tailwindPackage<Tailwind>(sources.ctx, 'tailwindcss')();
  if (typeof compile !== 'function')
    throw new BuildError(
      "The tailwind node needs Tailwind 4. For version 3, use styles with postcss: ['tailwindcss'].",
    );
  try {
    const compiler = await compile(input.css, {
      base: dirname(entry),
      from: entry,
      loadModule: (id, base) => loadModule(sources, id, base),
      loadStylesheet: (id, base) => loadStylesheet(sources, id, base),
    });
    if (typeof compiler.buildSourceMap !== 'function')
      throw new BuildError(
        'The tailwind node needs Tailwind 4.1.8 or later. Run: npm install tailwindcss@latest @tailwindcss/oxide@latest',
      );
    if (compiler.features === 0) return input;
    let map: RawMap | undefined;
    return {
      css: compiler.build(classesFor(sources, entry, compiler)),
      get map() {
        map ??= traced(rawMap(compiler.buildSourceMap()), (file) => (file === entry ? input.map : undefined));
        return map;
      },
    };
  } catch (cause) {
    if (cause instanceof BuildError) throw cause;
    const { message } = cause as Error;
    throw new BuildError(message.replaceAll(entry, sources.nameOf(entry)), {
      ...placeOf(sources, entry, input, message),
      cause,
    });
  }
}
