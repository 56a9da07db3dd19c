import { didYouMean } from '../errors/suggest.js';
import { toDot, toMermaid } from '../explain/graph-formats.js';
import { Outline, resultOf } from '../explain/outline.js';
import { View } from '../explain/view.js';
import { plan, type Vertex } from '../graph/plan.js';
import { printable, table } from '../terminal/print.js';
import { loadBrocfile } from './brocfile.js';
import { type Arguments, UsageError } from './command.js';
import { projectOf } from './project.js';

function toText({ boxes }: View, cwd: string): string {
  const rows = [...boxes].map(([item, arrows]) => [
    item.id,
    resultOf(item).node.site.show(cwd) ?? '',
    arrows.map(({ from, use }) => (use === undefined ? from.id : `${from.id} (as ${use})`)).join(', '),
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
  const vertices = plan(root, project.cwd);
  const view = new View(new Outline(vertices), vertices.at(-1) as Vertex, () => project.verbose);
  console.log(format(view, project.cwd));
  return 0;
}
