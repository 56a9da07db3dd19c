import { didYouMean } from '../errors/suggest.js';
import { edgesInto, shownVertices } from '../explain/edges.js';
import { toDot, toMermaid } from '../explain/graph-formats.js';
import { shownLabel } from '../explain/names.js';
import { plan, type Vertex } from '../graph/plan.js';
import { printable, table } from '../terminal/print.js';
import { loadBrocfile } from './brocfile.js';
import { type Arguments, UsageError } from './command.js';
import { projectOf } from './project.js';

function toText(vertices: readonly Vertex[], cwd: string): string {
  const rows = vertices.map((vertex) => [
    shownLabel(vertex),
    vertex.node.site.show(cwd) ?? '',
    edgesInto(vertex)
      .map(({ from, use }) => (use === undefined ? shownLabel(from) : `${shownLabel(from)} (as ${use})`))
      .join(', '),
  ]);
  return table([['node', 'created at', 'inputs'], ...rows].map((row) => row.map(printable)));
}

const FORMATS = new Map([
  ['text', toText],
  ['mermaid', toMermaid],
  ['dot', toDot],
]);

export async function graph(args: Arguments): Promise<number> {
  const name = args.text('format') ?? 'text';
  const format = FORMATS.get(name);
  if (!format)
    throw new UsageError(`--format is text, mermaid or dot, not "${name}".${didYouMean(name, FORMATS.keys())}`);
  const project = projectOf(args);
  process.chdir(project.cwd);
  const { root } = await loadBrocfile(project);
  console.log(format(shownVertices(plan(root, project.cwd)), project.cwd));
  return 0;
}
