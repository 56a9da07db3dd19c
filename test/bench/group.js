// Measures the rows of one group. What fails is reported in its place, and the rest goes on.
import { MEASUREMENTS, SITES } from './measurements.js';
import { compare, memory, note, time } from './report.js';
import { Site } from './sites.js';

/** With fewer, a tag in the full site's menu has no page. */
const FEWEST_POSTS = 100;

async function succeeds(name, action) {
  try {
    await action();
    return true;
  } catch (error) {
    console.error(error);
    note(name, `FAILED: ${String(error.message).split('\n')[0].slice(0, 200)}`);
    return false;
  }
}

const labelsOf = ({ ours, theirs }) => [ours, ...theirs.split(' + ')];

/** A row against Hugo is followed by the same against the current Hugo, which is not judged. */
function withNewHugo(row) {
  if (!row.theirs.includes(' Hugo')) return [row];
  const [peer, theirs] = [row.peer.replace('Hugo', 'the new Hugo'), row.theirs.replace(' Hugo', ' Hugo-new')];
  return [row, { ...row, peer, theirs, target: undefined }];
}

const showFigure = (figure, unit) => (unit === 'mb' ? memory : time)(figure);

function printRow({ work, ours, peer, theirs, target, unit }, samples) {
  const sum = (labels, run) => labels.reduce((total, label) => total + samples.get(label)[run]?.[unit], 0);
  const figures = (name) => samples.get(ours).map((_, run) => sum(name.split(' + '), run));
  compare(work, figures(ours), peer, figures(theirs), target, (figure) => showFigure(figure, unit));
}

function printProgress(title, { stdout: _, written: __, ...figures }) {
  const shown = Object.entries(figures).map(([unit, figure]) => `${unit} ${showFigure(figure ?? Number.NaN, unit)}`);
  console.error(`${title}: ${shown.join(', ').replace(/(^|, )m[sb] /g, '$1')}`);
}

/** Each run takes every measurement once, so that a slow spell of the machine hits the tools alike. */
async function measureRatios(rows, tools, settings) {
  const samples = new Map(rows.flatMap(labelsOf).map((label) => [label, []]));
  const [sites, failed, waiting] = [{}, new Set(), new Set(rows)];
  const isKnown = (label) => failed.has(label) || samples.get(label).length === settings.runs;
  for (let run = 0; run < settings.runs; run++) {
    for (const [name, [kind, scale]] of Object.entries(SITES)) {
      for (const [work, measurement] of Object.entries(MEASUREMENTS)) {
        const label = `${name} ${work}`;
        if (!samples.has(label) || failed.has(label)) continue;
        const take = async () => {
          sites[name] ??= new Site(tools, kind, Math.max(FEWEST_POSTS, Math.round(settings.posts * scale)));
          // No target is for the new Hugo, so every other run is enough.
          const isLeftOut = work.startsWith('Hugo-new') && run % 2 === 1;
          const sample = isLeftOut ? undefined : await measurement(sites[name], { ...settings, run });
          samples.get(label).push(sample);
          if (sample) printProgress(`run ${run + 1}: ${label}`, sample);
        };
        if (!(await succeeds(label, take))) failed.add(label);
        for (const row of waiting) if (labelsOf(row).every(isKnown) && waiting.delete(row)) printRow(row, samples);
      }
      sites[name]?.undoEdits();
    }
  }
  return failed.size === 0;
}

/** Resolves to whether all of `rows`, which are pairs of a name and a row, could be measured. */
export async function measureGroup(rows, tools, settings) {
  const ratios = rows.map(([, row]) => row).filter((row) => typeof row !== 'function');
  const results = [await measureRatios(settings.newHugo ? ratios.flatMap(withNewHugo) : ratios, tools, settings)];
  for (const [name, row] of rows)
    if (typeof row === 'function') results.push(await succeeds(name, () => row(tools, settings)));
  return results.every(Boolean);
}
