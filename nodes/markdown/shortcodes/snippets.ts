/** Parts of other files, as VitePress and MkDocs include them. */
import { posix } from 'node:path';
import { withUnixLines } from '../../shared/text/lines.js';
import type { Scanner } from './scanner.js';

export interface Part {
  /** From 1. */
  from?: number;
  to?: number;
  /** The name of a marked region. */
  region?: string;
}

/** The lines that start and end a region: `#region name` for VitePress, and `--8<-- [start:name]` for MkDocs. */
const EDGE = /#\s?(end)?region\b[ \t]*([\w-]*)|-8<-+ \[(?:start|(end)):\s*([\w-]+)\]/;

function regionOf(lines: readonly string[], name: string): string[] | undefined {
  const edges = lines.map((line) => EDGE.exec(line)).map((edge) => edge && [edge[1] ?? edge[3], edge[2] ?? edge[4]]);
  const start = edges.findIndex((edge) => edge && !edge[0] && edge[1] === name);
  const end = edges.findIndex((edge, at) => at > start && edge?.[0] && (edge[1] === name || edge[1] === ''));
  return start < 0 ? undefined : lines.filter((_line, at) => at > start && (end < 0 || at < end) && !edges[at]);
}

/** `path` from the folder of the file that is being read. */
export const beside = (scanner: Scanner, path: string): string =>
  `${posix.dirname(scanner.input.file ?? `/${scanner.page.source}`)}/${path}`;

/** The lines of the first of `paths` that is there. If there are none, that counts towards a warning. */
export function readSnippet(
  scanner: Scanner,
  typed: string,
  paths: readonly string[],
  { from = 1, to, region }: Part,
): { name: string; lines: string[] } | undefined {
  const file = scanner.page.readFile(paths);
  const all = file && withUnixLines(file.text).replace(/\n$/, '').split('\n');
  const lines = all && (region ? regionOf(all, region) : all.slice(Math.max(from, 1) - 1, to));
  if (file?.text === '') return { name: file.path, lines: [] };
  if (file && lines?.length)
    return { name: region || to ? `${file.path}#${region ?? `${from}-${to}`}` : file.path, lines };
  scanner.leave(
    `The file "${typed}"`,
    file ? 'It has no such part.' : 'It is not in the project.',
    'cannot be included',
  );
  return undefined;
}

/** Scans the Markdown that {@link readSnippet} found, if any, in the place of the current match. */
export function includeSnippet(scanner: Scanner, found: ReturnType<typeof readSnippet>): boolean {
  if (!found) return false;
  const markdown = found.lines.join('\n').replace(/^---\n\w+:.*?\n---(\n|$)/s, '');
  scanner.include(found.name, scanner.page.relinked(markdown, found.name.replace(/#[\w-]*$/, '')));
  return true;
}
