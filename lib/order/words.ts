import type { Warning } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import type { Vertex } from '../graph/plan.js';
import type { Finding, FindingKind } from './findings.js';

const NAMED = 3;

/** What the earlier node did and what the later one does, the most telling first. */
const WORDS: Record<FindingKind, [did: (names: string) => string, does: string]> = {
  missed: [(names) => `looked for ${names}`, 'sets'],
  url: [() => 'printed the URLs of pages', 'moves'],
  skipped: [(names) => `looked for files matching ${names}`, 'makes'],
  quoted: [(names) => `copied text to ${names}`, 'changes'],
  value: [(names) => `printed ${names}`, 'changes'],
};

const sorted = (items: Iterable<string>): string[] => [...new Set(items)].sort();

const nameOf = ({ node }: Vertex): string => node.stage?.name ?? node.name;

function describe(reader: Vertex, writer: Vertex, findings: readonly Finding[], cwd: string): Warning {
  const kind = (Object.keys(WORDS) as FindingKind[]).find((each) => findings.some(({ kind }) => kind === each));
  const [did, does] = WORDS[kind as FindingKind];
  const names = sorted(findings.flatMap((finding) => (finding.kind === kind ? `"${finding.name}"` : [])));
  const files = sorted(findings.flatMap(({ file }) => file ?? []));
  const [early, late, place] = [nameOf(reader), nameOf(writer), writer.node.site.show(cwd)];
  const count = files.length === 1 ? '1 page is' : `${files.length.toLocaleString('en')} pages are`;
  const affected = files.length > 0 ? ` ${count} affected: ${showList(files, NAMED)}.` : '';
  return {
    node: early,
    message:
      `${early} ${did(showList(names, NAMED))}, which ${late} ${does} later${place ? ` (${place})` : ''}.${affected}\n` +
      `Put ${late} before ${early}. If this order is meant, write .pipe(onPurpose(${early}), …).`,
  };
}

/** One warning for each pair of steps that the user wrote, in the graph's order. */
export function warningsFor(findings: readonly Finding[], vertices: readonly Vertex[], cwd: string): Warning[] {
  // The first node of a stage stands for all of them.
  const placeOf = new Map(
    vertices.map(({ label, node }, at) => [
      label,
      node.stage?.name === undefined ? at : vertices.findIndex((other) => other.node.stage === node.stage),
    ]),
  );
  const pairs = new Map<number, Finding[]>();
  for (const finding of findings) {
    const pair = (placeOf.get(finding.reader) as number) * vertices.length + (placeOf.get(finding.writer) as number);
    if (!pairs.has(pair)) pairs.set(pair, []);
    pairs.get(pair)?.push(finding);
  }
  const at = (place: number): Vertex => vertices[place] as Vertex;
  return [...pairs]
    .sort(([a], [b]) => a - b)
    .map(([pair, all]) => describe(at(Math.floor(pair / vertices.length)), at(pair % vertices.length), all, cwd));
}
