import { SourceMap, type SourceMapPayload } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Place } from 'brocsmith';
import { lazily } from '../reading/library.js';
import type { Sources } from './sources.js';

const remapping = lazily<(map: RawMap, load: (name: string) => RawMap | undefined) => RawMap>('@jridgewell/remapping');

/** A source map. Until it is written, its sources are absolute paths. */
export interface RawMap {
  version: number;
  sources: string[];
  sourcesContent?: (string | null)[];
  names: string[];
  mappings: string;
}

/** CSS on its way through the tools, with a map to where it came from. */
export interface Compiled {
  css: string;
  map?: RawMap;
}

/** A map from a tool that names sources by URL. */
export function withPaths(map: RawMap): RawMap {
  return { ...map, sources: map.sources.map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name)) };
}

/** The place in a source for a line and column, both from 1, of `file` or of what `map` made of it. */
export function placeThrough(sources: Sources, file: string, map: RawMap | undefined, line: number, column = 1): Place {
  if (!map) return sources.place(file, line, column);
  const entry = new SourceMap(map as SourceMapPayload).findEntry(line - 1, column - 1);
  return 'originalSource' in entry ? sources.place(entry.originalSource, entry.originalLine + 1) : sources.place(file);
}

/**
 * The text of the map from a bundle to the files as people wrote them. `map` leads to `steps`, and names them from
 * `cwd` in the order in which threads finished; the result lists them as the bundle first uses them.
 */
export function finishedMap(
  sources: Sources,
  map: RawMap,
  steps: ReadonlyMap<string, Compiled>,
  linesAbove: number,
): string {
  // The library takes names for URLs, so it is given numbers.
  const files: string[] = [];
  const numbered = (from: RawMap): RawMap => ({
    ...from,
    sources: from.sources.map((name) => String(files.push(resolve(sources.ctx.cwd, name)) - 1)),
  });
  const joined = remapping()(numbered(map), (name) => {
    const earlier = Number(name) < map.sources.length ? steps.get(files[Number(name)] as string)?.map : undefined;
    return earlier && numbered(earlier);
  });
  const used = joined.sources.map((name) => files[Number(name)] as string);
  return JSON.stringify({
    version: 3,
    sources: used.map((file) => sources.nameOf(file)),
    sourcesContent: used.map((file) => sources.text(file) ?? null),
    names: joined.names,
    mappings: ';'.repeat(linesAbove) + joined.mappings,
  });
}
