/** The story of one build: the saved files, the steps that worked, and the outputs that differ. */
import { showList } from '../../errors/show-list.js';
import type { Excerpt, ItemStory } from '../../explain/story.js';
import { briefTime } from '../../terminal/print.js';
import { html, type Markup } from '../markup.js';
import type { PastBuild } from './history.js';
import { count, counted, fileLink, fileRow, nodeLink, type Row, section } from './lists.js';

const timeOf = ({ endedAt }: PastBuild): string => endedAt.toTimeString().slice(0, 8);

const restOf = ({ items, total }: Excerpt<unknown>): string | false =>
  total > items.length && `and ${count(total - items.length)} more`;

function occasionOf({ number, isNewGraph, story: { saved } }: PastBuild): string {
  if (number === 1) return 'The server started';
  if (isNewGraph) return 'The Brocfile or its code changed';
  const [first] = saved.items;
  if (!first) return 'No file was saved';
  return saved.total === 1 ? first.path : `${first.path} and ${count(saved.total - 1)} more`;
}

function stepRow({ id, ms, files, parts }: ItemStory): Row {
  const link = html`<a href="${nodeLink(id)}">${id}</a>`;
  const what = [
    files.total === 1 ? files.items[0] : files.total > 1 && counted(files.total, 'file'),
    parts > 0 && counted(parts, 'generated part'),
  ];
  const note = `${what.filter(Boolean).join(', ') || 'the site as a whole'} · ${briefTime(ms)}`;
  const rest = restOf(files);
  const names = [...files.items, ...(rest ? [rest] : [])];
  return [link, note, files.total > 1 ? names.map((name) => [name]) : undefined];
}

export function buildPanel(build: PastBuild, all: readonly PastBuild[]): Markup {
  const { saved, steps, outputs, differing, slowest } = build.story;
  const linkTo = (other: PastBuild): Markup =>
    html`<a href="?build=${other.number}" aria-current="${String(other === build)}">${timeOf(other)}</a>`;
  const pastRow = (other: PastBuild): Row => [
    html`${linkTo(other)} ${occasionOf(other)}`,
    `${counted(other.story.differing, 'output')} · ${briefTime(other.ms)}`,
  ];
  return html`<h2>${build === all[0] ? 'The last build' : 'An earlier build'}</h2>
<p>It ended at ${timeOf(build)} and took ${briefTime(build.ms)}. ${(build.isNewGraph || saved.total === 0) && `${occasionOf(build)}.`} ${differing === 0 && 'No output differs.'}</p>
${section('Sources that changed', saved.items.map(fileRow), { kind: 'saved', total: saved.total, footer: restOf(saved) })}
${section('Outputs that differ', outputs.items.map(fileRow), { kind: 'outputs', total: differing, footer: restOf(outputs) })}
${section('Steps that did work', steps.map(stepRow), { kind: 'steps', total: steps.length })}
${section(
  'Slowest pages',
  slowest.pages.map(({ path, ms, mostly }) => [fileLink(path), `${briefTime(ms)}, mostly in ${mostly}`]),
  { kind: 'pages' },
)}
${section(
  'Slowest templates',
  slowest.templates.map(({ paths, pages, ms }) => [
    paths.length > 1 ? showList(paths, 1) : fileLink(paths[0] as string),
    `${briefTime(ms)} per page, ${counted(pages, 'page')}`,
    paths.length > 1 ? paths.map((path) => [fileLink(path)]) : undefined,
  ]),
  { kind: 'templates' },
)}
${all.length > 1 && section('Builds', all.map(pastRow), { kind: 'builds' })}`;
}
