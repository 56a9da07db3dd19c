/** Turns findings into one warning for each pair of stages. */
import type { Warning } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import type { Vertex } from '../graph/plan.js';
import type { Entry } from '../tree/entry.js';
import { nameOf } from './stages.js';

/** What the earlier node did and what the later one does, the most telling first. */
const WORDS = {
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
} satisfies Record<string, (names: string, late: string) => string>;

type Kind = keyof typeof WORDS;

export interface Finding {
  kind: Kind;
  /** A key or a pattern. */
  name?: string;
  /** The file that it affects. */
  file?: Entry;
}

/** The findings for two stages, each given by its last node. */
export interface Conflict {
  early: Vertex;
  late: Vertex;
  findings: readonly Finding[];
}

const NAMED = 3;

export const sourceOf = ({ origin, source }: Entry): string => origin ?? source;

const sorted = (items: readonly string[]): string[] => [...new Set(items)].sort();

function showLine({ node }: Vertex, cwd: string): string {
  const line = node.site.show(cwd);
  return line ? ` (${line})` : '';
}

export const showStage = (vertex: Vertex, cwd: string): string => nameOf(vertex) + showLine(vertex, cwd);

function wayOut(kind: Kind, early: string, late: string): string {
  if (kind === 'unrendered')
    return `Put a node that renders them after ${early}. If their source is to be published, wrap it in onPurpose().`;
  const move =
    kind === 'unmoved'
      ? `Move the pages first: put permalinks before ${early}, with a "match" that takes them as they are there.`
      : `Put ${late} before ${early}.`;
  return `${move} If this order is meant, wrap either in onPurpose().`;
}

export function warningFor({ early, late, findings }: Conflict, cwd: string): Warning {
  const kind = (Object.keys(WORDS) as Kind[]).find((each) => findings.some(({ kind }) => kind === each)) as Kind;
  const names = sorted(findings.flatMap((finding) => (finding.kind === kind ? `"${finding.name}"` : [])));
  const files = sorted(findings.flatMap(({ file }) => (file ? sourceOf(file) : [])));
  const count = files.length === 1 ? '1 page is' : `${files.length.toLocaleString('en')} pages are`;
  const affected = files.length > 0 ? ` ${count} affected: ${showList(files, NAMED)}.` : '';
  const [first, second] = [nameOf(early), nameOf(late)];
  const fault = `${first} ${WORDS[kind](showList(names, NAMED), second)}${showLine(late, cwd)}.`;
  return { node: first, message: `${fault}${affected}\n${wayOut(kind, first, second)}` };
}
