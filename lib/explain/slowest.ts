/** The pages and templates that took longest in a build. */
import type { Build } from '../engine/engine.js';
import type { Vertex } from '../graph/plan.js';
import type { Work } from '../run/journal.js';
import { numbersIn, unionOf } from '../run/readers.js';
import { featureLabel, shownFile } from './names.js';

const SHOWN = 5;
/** The name under which a node uses its tree of templates. */
const TEMPLATES = 'templates';

export interface SlowPage {
  /** Its path in the output. */
  path: string;
  ms: number;
  /** The feature that took the largest part of that. */
  mostly: string;
}

export interface SlowTemplate {
  /** Templates that the same pages use cannot be told apart. */
  paths: string[];
  pages: number;
  /** The mean time that the node took for one of those pages. */
  ms: number;
}

export interface Slowest {
  pages: SlowPage[];
  templates: SlowTemplate[];
}

function slowPages({ revision: { tree } }: Build, work: readonly Work[], byLabel: Map<string, Vertex>): SlowPage[] {
  const totals = new Map<string, { id: string; ms: number; most: number; label: string }>();
  for (const { keys, times, label } of work) {
    keys.forEach((id, at) => {
      const [ms, total] = [times[at] as number, totals.get(id)];
      if (!total) totals.set(id, { id, ms, most: ms, label });
      else {
        total.ms += ms;
        if (ms > total.most) [total.most, total.label] = [ms, label];
      }
    });
  }
  const pages: SlowPage[] = [];
  const slow = [...totals.values()].filter(({ ms }) => ms >= 1);
  for (const { id, ms, label } of slow.sort((a, b) => b.ms - a.ms)) {
    if (pages.length === SHOWN) break;
    const path = tree.own(id)?.path;
    if (path !== undefined) pages.push({ path, ms, mostly: featureLabel(byLabel.get(label) as Vertex) });
  }
  return pages;
}

function slowTemplates({ used, numbers, times }: Work, { node: { recipe } }: Vertex, cwd: string): SlowTemplate[] {
  const templates = used.filter(({ slot }) => recipe.kind === 'metal' && recipe.uses[slot - 1] === TEMPLATES);
  if (templates.length === 0) return [];
  const timeOf = new Map(numbers.map((number, at) => [number, times[at] as number]));
  const readersOf = new Map<string, number[]>();
  for (const { id, readers } of templates) readersOf.set(id, unionOf(readersOf.get(id) ?? [], readers));
  const groups = new Map<string, SlowTemplate>();
  for (const [id, readers] of readersOf) {
    const [path, group] = [shownFile(id, cwd), String(readers)];
    if (groups.get(group)?.paths.push(path)) continue;
    const all = [...numbersIn(readers)].flatMap((number) => timeOf.get(number) ?? []);
    if (all.length > 0)
      groups.set(group, { paths: [path], pages: all.length, ms: all.reduce((a, b) => a + b) / all.length });
  }
  return [...groups.values()];
}

export function slowestOf(build: Build, cwd: string): Slowest {
  const byLabel = new Map(build.vertices.map((vertex) => [vertex.label, vertex]));
  const work = build.journal.work.filter(({ kind }) => kind === 'each');
  const templates = work.flatMap((each) => slowTemplates(each, byLabel.get(each.label) as Vertex, cwd));
  return { pages: slowPages(build, work, byLabel), templates: templates.sort((a, b) => b.ms - a.ms).slice(0, SHOWN) };
}
