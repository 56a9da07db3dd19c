// Measures the rows of one group. What fails is reported in its place, and the rest goes on.
import { MEASUREMENTS, SITES } from './measurements.js';
import { compare, memory, note, time } from './report.js';
import { Site } from './sites.js';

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

/** Each run takes every measurement once, so that a slow spell of the machine hits the tools alike. */
async function measureAll(samples, tools, settings) {
  const [sites, failed] = [{}, new Set()];
  for (let run = 0; run < settings.runs; run++) {
    for (const [name, [kind, scale]] of Object.entries(SITES)) {
      for (const [work, measurement] of Object.entries(MEASUREMENTS)) {
        const label = `${name} ${work}`;
        if (!samples.has(label) || failed.has(label)) continue;
        const take = async () => {
          sites[name] ??= new Site(tools, kind, Math.round(settings.posts * scale));
          const sample = await measurement(sites[name], { ...settings, run });
          samples.get(label).push(sample);
          const figures = [sample?.ms && time(sample.ms), sample?.mb && memory(sample.mb)].filter(Boolean);
          if (sample) console.error(`run ${run + 1}: ${label}: ${figures.join(', ')}`);
        };
        if (!(await succeeds(label, take))) failed.add(label);
      }
      sites[name]?.undoEdits();
    }
  }
  return failed.size === 0;
}

/** Resolves to whether all of `rows`, which are pairs of a name and a row, could be measured. */
export async function measureGroup(rows, tools, settings) {
  const ratios = rows.map(([, row]) => row).filter((row) => typeof row !== 'function');
  const samples = new Map(ratios.flatMap(({ ours, theirs }) => [ours, theirs]).map((name) => [name, []]));
  const results = [await measureAll(samples, tools, settings)];
  for (const { work, ours, peer, theirs, target, unit } of ratios) {
    const figures = (name) => samples.get(name).map((sample) => sample?.[unit]);
    compare(work, figures(ours), peer, figures(theirs), target, unit === 'mb' ? memory : time);
  }
  for (const [name, row] of rows)
    if (typeof row === 'function') results.push(await succeeds(name, () => row(tools, settings)));
  return results.every(Boolean);
}
