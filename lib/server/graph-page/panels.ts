/** What stands beside the graph: the output, one step, or the story of one file. */
import { reasonOf } from '../../errors/build-error.js';
import { explain } from '../../explain/explain.js';
import type { Effect, Inspection } from '../../explain/inspection.js';
import { shownPath } from '../../explain/names.js';
import { type Item, type Outline, resultOf } from '../../explain/outline.js';
import type { ReportOf } from '../../explain/timings.js';
import { showTime } from '../../terminal/print.js';
import type { Entry } from '../../tree/entry.js';
import { findOutputs } from '../find-outputs.js';
import { html, type Markup } from '../markup.js';
import { baseOf, servedUrl } from '../route.js';
import { briefTime, count, nodeLink } from './drawing.js';
import type { View } from './view.js';

/** A list is cut after this many rows, unless all are asked for. */
const ROWS = 200;

type Row = [name: Markup | string, note?: string];

const linkTo = (item: Item, text: string = item.label): Markup => html`<a href="${nodeLink(item)}">${text}</a>`;

export class Panels {
  constructor(
    private readonly inspection: Inspection,
    private readonly outline: Outline,
    private readonly query: URLSearchParams,
    private readonly mount: readonly string[],
  ) {}

  output(): Markup {
    const { entries } = this.inspection.treeOf(this.inspection.root);
    const fileLink = (path: string): Markup => html`<a href="?file=${encodeURIComponent(path)}">${path}</a>`;
    return html`<h2>Output</h2><p>Choose a step to see its parts and what it did to its input, or a file to see where it came from.</p>
${this.#list('Files', 'plain', entries, ({ path }) => [fileLink(path)])}`;
  }

  item(item: Item, view: View, reportOf: ReportOf): Markup {
    const report = reportOf(item);
    const { added, changed, removed } = this.inspection.effectOf(item.vertices);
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
${this.#list('Added', 'added', added, (path) => [path])}
${this.#list('Changed', 'changed', changed, changeOf)}
${this.#list('Removed', 'removed', removed, (path) => [path])}
${added.length + changed.length + removed.length === 0 && html`<p>It added, changed and removed no file.</p>`}`;
  }

  file(typed: string): Markup {
    let entries: Entry[];
    try {
      entries = findOutputs(this.inspection.treeOf(this.inspection.root), typed);
    } catch (error) {
      return html`<h2>Not found</h2><p>${reasonOf(error)}</p>`;
    }
    return html`${entries.map((entry) => this.#story(entry))}`;
  }

  #story(entry: Entry): Markup {
    const { path, source, nodes, files, data, lastBuilt } = explain(this.inspection, entry);
    const url = servedUrl(baseOf(this.inspection.treeOf(this.inspection.root), this.mount), path);
    return html`<h2><a href="${url}">${path}</a></h2><dl>
<dt>Source</dt><dd>${source === undefined ? 'none: a node made it' : html`<code>${source}</code>`}</dd>
<dt>Last built</dt><dd>${lastBuilt}</dd></dl>
${this.#list('Nodes', 'plain', nodes, ({ label, did }) => [this.#linkToNode(label), did])}
${this.#list('Other files', 'plain', files, (file) => [shownPath(file.path), file.parts.join(', ')])}
${this.#list('Data', 'plain', data, ({ key, setBy, from }) => [key, [setBy && `set by ${setBy}`, from.join(', ')].filter(Boolean).join(' from ')])}`;
  }

  #linkToNode(label: string): Markup | string {
    const vertex = this.inspection.vertices.find((each) => each.label === label);
    const item = vertex && this.outline.itemOf(vertex);
    if (!item) return label;
    return linkTo(item, item.parent?.label === item.label ? item.parent.id : item.id);
  }

  #list<Value>(title: string, kind: string, items: readonly Value[], rowOf: (item: Value) => Row): Markup | false {
    const shown = this.query.has('all') ? items : items.slice(0, ROWS);
    const rows = shown.map(rowOf).map(([name, note]) => html`<li><code>${name}</code><small>${note}</small></li>`);
    return (
      items.length > 0 &&
      html`<section class="${kind}"><h3>${title} <span>${count(items.length)}</span></h3><ul>${rows}</ul>
${shown.length < items.length && html`<p><a href="?${String(this.query)}&amp;all">Show all ${count(items.length)}</a></p>`}</section>`
    );
  }
}
