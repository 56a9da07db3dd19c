import { SourceMap, type SourceMapPayload } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Place } from 'brocsmith';
import type { Sources } from '../shared/bundling/sources.js';
import { lazily } from '../shared/libraries/lazily.js';

const remapping = lazily<(map: RawMap, load: (name: string) => RawMap | undefined) => RawMap>('@jridgewell/remapping');

/** A source map. Until it is written, its sources are absolute paths. */
export interface RawMap {
  version: number;
  sources: string[];
  names: string[];
  /** Encoded, or as lines of segments, which only `traced` takes. */
  mappings: string | number[][][];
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

const readers = new WeakMap<RawMap, SourceMap>();

/** The source and its line for a line and column of what `map` describes, all from 1. */
export function sourceAt(map: RawMap, line: number, column: number): [file: string, line: number] | undefined {
  const reader = readers.get(map) ?? new SourceMap(map as SourceMapPayload);
  readers.set(map, reader);
  const entry = reader.findEntry(line - 1, column - 1);
  return 'originalSource' in entry && entry.originalSource ? [entry.originalSource, entry.originalLine + 1] : undefined;
}

/** The place in a source for a line and column, both from 1, of `file` or of what `map` made of it. */
export function placeThrough(sources: Sources, file: string, map: RawMap | undefined, line: number, column = 1): Place {
  if (!map) return sources.place(file, line, column);
  const source = sourceAt(map, line, column);
  return source ? sources.place(...source) : sources.place(file);
}

/** `map`, led on through the maps that `earlier` gives for its sources. */
export function traced(map: RawMap, earlier: (source: string) => RawMap | undefined): RawMap {
  // The library takes names for URLs, so it is given numbers.
  const files: string[] = [];
  const numbered = (from: RawMap): RawMap => ({
    ...from,
    sources: from.sources.map((name) => String(files.push(name) - 1)),
  });
  const { sources, names, mappings } = remapping()(numbered(map), (name) => {
    const next = Number(name) < map.sources.length ? earlier(files[Number(name)] as string) : undefined;
    return next && numbered(next);
  });
  return { version: 3, sources: sources.map((name) => files[Number(name)] as string), names, mappings };
}

/** A map as it is written to the output. */
export function mapText(sources: Sources, map: RawMap): string {
  return JSON.stringify({
    ...map,
    sources: map.sources.map((file) => sources.nameOf(file)),
    sourcesContent: map.sources.map((file) => (isAbsolute(file) && sources.text(file)) || null),
  });
}
