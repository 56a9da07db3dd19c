/** What stands beside the graph: the output, one step, or the story of one file. */
import { reasonOf } from '../../errors/build-error.js';
import { dependentsOf } from '../../explain/dependents.js';
import { explain } from '../../explain/explain.js';
import { type FileRow, foldGenerated } from '../../explain/fold.js';
import type { Effect, Inspection } from '../../explain/inspection.js';
import { featureLabel } from '../../explain/names.js';
import { chainOf, type Item, type Outline, resultOf } from '../../explain/outline.js';
import type { ReportOf } from '../../explain/timings.js';
import type { View } from '../../explain/view.js';
import type { Vertex } from '../../graph/plan.js';
import { briefTime, showTime } from '../../terminal/print.js';
import type { Entry } from '../../tree/entry.js';
import { findFiles } from '../find-outputs.js';
import { html, type Markup } from '../markup.js';
import { baseOf, servedUrl } from '../route.js';
import { count, fileLink, fileRow, nodeLink, type Row, section } from './lists.js';

/** A list is cut after this many rows, unless all are asked for. */
const ROWS = 200;

const linkTo = (item: Item, text: string = item.label): Markup => html`<a href="${nodeLink(item.id)}">${text}</a>`;

export class Panels {
  constructor(
    private readonly inspection: Inspection,
    private readonly outline: Outline,
    private readonly query: URLSearchParams,
    private readonly mount: readonly string[],
  ) {}

  output(): Markup {
    const { entries } = this.inspection.treeOf(this.inspection.root);
    const rows = entries.map(({ path, origin }) => ({ path, note: '', isGenerated: origin === undefined }));
    return html`<h2>Output</h2><p>Choose a file to see where it came from.</p>
${this.#list('Files', 'plain', foldGenerated(rows), fileRow, rows.length)}`;
  }

  item(item: Item, view: View, reportOf: ReportOf): Markup {
    const report = reportOf(item);
    const { added, changed, removed } = this.inspection.effectOf(item.vertices);
    const tree = this.inspection.treeOf(resultOf(item));
    const plainRow = ({ path, note, parts }: FileRow): Row => [path, note, parts?.map(plainRow)];
    const createdAt = resultOf(item).node.site.show(this.inspection.cwd);
    const inputs = (view.boxes.get(item) ?? []).map(
      ({ from, use }, index) => html`${index > 0 && ', '}${linkTo(from)}${use !== undefined && ` (as ${use})`}`,
    );
    const changeOf = ({ path, from, contents, metadata }: Effect['changed'][number]): Row => [
      path,
      [from !== undefined && `was ${from}`, contents && 'contents', metadata && 'metadata'].filter(Boolean).join(' · '),
    ];
    const partOf = (part: Item): Row => {
      const { ran, ms, processed } = reportOf(part);
      return [linkTo(part), ran ? `${briefTime(ms)} · ${count(processed)} processed` : 'cached'];
    };
    return html`<h2>${item.label}</h2><dl>
${item.parent && html`<dt>Part of</dt><dd>${linkTo(item.parent)}</dd>`}
<dt>Last build</dt><dd>${report.ran ? `ran for ${showTime(report.ms)}` : 'had nothing to do'}: ${count(report.processed)} processed, ${count(report.reused)} cached</dd>
${createdAt !== undefined && html`<dt>Created at</dt><dd><code>${createdAt}</code></dd>`}
${inputs.length > 0 && html`<dt>Inputs</dt><dd>${inputs}</dd>`}</dl>
${this.#list('Parts', 'parts', item.parts, partOf)}
${added.length + changed.length + removed.length > 0 && html`<h2 class="compared">Compared with its input</h2><p>This is all that the step does to the site, in whichever build it did the work.</p>`}
${this.#list('Added', 'added', foldGenerated(added.map((path) => ({ path, note: '', isGenerated: !tree.get(path)?.origin }))), plainRow, added.length)}
${this.#list('Changed', 'changed', changed, changeOf)}
${this.#list('Removed', 'removed', removed, (path) => [path])}
${added.length + changed.length + removed.length === 0 && html`<p>It added, changed and removed no file.</p>`}`;
  }

  file(typed: string): Markup {
    let found: ReturnType<typeof findFiles>;
    try {
      found = findFiles(this.inspection, typed);
    } catch (error) {
      return html`<h2>Not found</h2><p>${reasonOf(error)}</p>`;
    }
    const stories = html`${found.outputs.map((entry) => this.#story(entry))}`;
    if (found.source === undefined) return stories;
    const { path, outputs } = dependentsOf(this.inspection, found.source);
    const isAlone = found.outputs.length === 0;
    const users = this.#list(
      isAlone ? 'Used by' : 'Also used by',
      'users',
      foldGenerated(outputs),
      fileRow,
      outputs.length,
    );
    if (!isAlone) return html`${stories}${users}`;
    return html`<h2>${path}</h2>${users || html`<p>No file of the output depends on it.</p>`}`;
  }

  #story(entry: Entry): Markup {
    const { path, source, nodes, files, data, lastBuilt } = explain(this.inspection, entry);
    const url = servedUrl(baseOf(this.inspection.treeOf(this.inspection.root), this.mount), path);
    return html`<h2><a href="${url}">${path}</a></h2><dl>
<dt>Source</dt><dd>${source === undefined ? 'none: a node made it' : html`<code>${fileLink(source)}</code>`}</dd>
<dt>Last built</dt><dd>${lastBuilt}</dd></dl>
${this.#list('Nodes', 'plain', nodes, ({ vertex, did }) => [this.#linkToFeature(vertex), did])}
${this.#list('Other files', 'plain', files, (file) => [file.path.includes(' (made by ') ? file.path : fileLink(file.path), file.parts.join(', ')])}
${this.#list('Data', 'plain', data, ({ key, setBy, from }) => [key, [setBy && `set by ${setBy}`, from.join(', ')].filter(Boolean).join(' from ')])}`;
  }

  #linkToFeature(vertex: Vertex): Markup | string {
    const [label, items] = [featureLabel(vertex), chainOf(this.outline.itemOf(vertex))];
    const item = items.findLast((each) => each.label.replace(/#\d+$/, '') === label) ?? items[0];
    return item ? linkTo(item, label) : label;
  }

  #list<Value>(
    title: string,
    kind: string,
    items: readonly Value[],
    rowOf: (item: Value) => Row,
    total = items.length,
  ): Markup | false {
    const shown = this.query.has('all') ? items : items.slice(0, ROWS);
    const footer =
      shown.length < items.length && html`<a href="?${String(this.query)}&amp;all">Show all ${count(total)}</a>`;
    return section(title, shown.map(rowOf), { kind, total, footer });
  }
}
