/** Turns findings into one warning for each pair of steps that the user wrote. */
import type { Warning } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import type { Vertex } from '../graph/plan.js';
import { below, nameOf } from './places.js';
import type { Finding, Kind } from './rule.js';

/** The findings for two nodes, by their labels. */
export interface Conflict {
  early: string;
  late: string;
  findings: readonly Finding[];
}

/** All that a warning says but for the lines of the Brocfile, which change without a node running again. */
export interface Summary {
  /** Places in the list of vertices. */
  early: number;
  late: number;
  kind: Kind;
  names: string;
  files: string;
}

const NAMED = 3;

/** What the earlier node did and what the later one does, the most telling first. */
const WORDS: Record<Kind, (names: string, late: string) => string> = {
  missed: (names, late) => `looked for ${names}, which ${late} sets later`,
  wrapped: (_, late) => `wrapped pages that ${late} renders later`,
  skipped: (names, late) => `looked for files matching ${names}, which ${late} makes later`,
  unmoved: (_, late) => `printed the URLs of pages that ${late} renames later`,
  url: (_, late) => `printed the URLs of pages that ${late} moves later`,
  removed: (_, late) => `listed pages that ${late} removes later`,
  unfinished: (_, late) => `worked on pages that ${late} changes later`,
  made: (_, late) => `did not get the pages that ${late} makes later`,
  renamed: (names, late) => `renamed all files matching ${names}, which ${late} looks for later`,
  quoted: (names, late) => `copied text to ${names}, which ${late} changes later`,
  copied: (_, late) => `copied text that ${late} changes later`,
  value: (names, late) => `printed ${names}, which ${late} changes later`,
  unrendered: (names) => `gave URLs to ${names} files that no later node renders`,
};

const sorted = (items: readonly string[]): string[] => [...new Set(items)].sort();

function lineOf({ node }: Vertex, cwd: string): string {
  const line = node.site.show(cwd);
  return line ? ` (${line})` : '';
}

function summaryOf(all: readonly Finding[]): Omit<Summary, 'early' | 'late'> {
  const kind = (Object.keys(WORDS) as Kind[]).find((each) => all.some(({ kind }) => kind === each)) as Kind;
  const names = sorted(all.flatMap((finding) => (finding.kind === kind ? `"${finding.name}"` : [])));
  const files = sorted(all.flatMap(({ file }) => file ?? []));
  const count = files.length === 1 ? '1 page is' : `${files.length.toLocaleString('en')} pages are`;
  return {
    kind,
    names: showList(names, NAMED),
    files: files.length > 0 ? ` ${count} affected: ${showList(files, NAMED)}.` : '',
  };
}

/** In the graph's order. */
export function summarise(conflicts: readonly Conflict[], vertices: readonly Vertex[]): Summary[] {
  // The first node of a stage stands for all of them.
  const placeOf = (label: string): number => {
    const at = vertices.findIndex((vertex) => vertex.label === label);
    const { stage } = (vertices[at] as Vertex).node;
    return stage ? vertices.findIndex(({ node }) => node.stage === stage && node.recipe.kind === 'metal') : at;
  };
  const pairs = new Map<number, Finding[]>();
  for (const { early, late, findings } of conflicts) {
    const pair = placeOf(early) * vertices.length + placeOf(late);
    pairs.set(pair, (pairs.get(pair) ?? []).concat(findings));
  }
  return [...pairs]
    .sort(([a], [b]) => a - b)
    .map(([pair, all]) => ({
      early: Math.floor(pair / vertices.length),
      late: pair % vertices.length,
      ...summaryOf(all),
    }));
}

function wayOut(kind: Kind, early: string, late: string): string {
  if (kind === 'unrendered')
    return `Put a node that renders them after ${early}. If their source is to be published, wrap it in onPurpose().`;
  const move =
    kind === 'unmoved'
      ? `Move the pages first: put permalinks before ${early}, with a "match" that takes them as they are there.`
      : `Put ${late} before ${early}.`;
  return `${move} If this order is meant, wrap either in onPurpose().`;
}

export function warningsFor(summaries: readonly Summary[], vertices: readonly Vertex[], cwd: string): Warning[] {
  return summaries.map(({ kind, names, files, ...places }) => {
    const [first, second] = [vertices[places.early] as Vertex, vertices[places.late] as Vertex];
    const [early, late] = [nameOf(first), nameOf(second)];
    return {
      node: early,
      message: `${early} ${WORDS[kind](names, late)}${lineOf(second, cwd)}.${files}\n${wayOut(kind, early, late)}`,
    };
  });
}

/** For a node that failed and `needs` finished files: the nodes after it, which have not run and so left no findings. */
export function tooEarly(failed: Vertex, vertices: readonly Vertex[], cwd: string): string[] {
  const isUnmarked = ({ node: { stage, recipe } }: Vertex): boolean => recipe.kind === 'metal' && !stage?.isMeant;
  const finishes = ({ node }: Vertex): boolean =>
    vertices.some(
      ({ node: other }) =>
        (other === node || (node.stage && other.stage === node.stage)) &&
        other.recipe.kind === 'metal' &&
        other.recipe.needs,
    );
  if (!isUnmarked(failed) || !finishes(failed)) return [];
  const later = below(failed, vertices).filter((vertex) => isUnmarked(vertex) && !finishes(vertex));
  const names = new Set(later.map((vertex) => `${nameOf(vertex)}${lineOf(vertex, cwd)}`));
  return names.size > 0 ? [`${nameOf(failed)} needs finished pages, but stands before ${[...names].join(', ')}.`] : [];
}
