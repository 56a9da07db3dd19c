// node test/law/long.js [STEPS] [SEED] [SCENARIO…]: a long run of the law's test, on all cores. The same arguments give
// the same steps on any machine. It is quickest with TMPDIR on a disk in memory, such as /dev/shm.
// LAW_WORKERS=1 does all steps with that number of workers.
import { fork } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { checkLaw, COUNTS as TALLIED } from './check.js';

const STEPS_PER_JOB = 250;
const COUNTS = [...TALLIED, 'seconds'];

/** Each scenario gets one share of the steps, but these, which are cheap and try the most of the engine. */
const SHARES = { callbacks: 12, lazy: 12, options: 4, core: 2, files: 2 };
/** The part of the steps that is done with each number of workers. Most of their time goes into starting threads. */
const WORKERS = process.env.LAW_WORKERS
  ? [[process.env.LAW_WORKERS, 1]]
  : [
      ['0', 0.9],
      ['1', 0.07],
      ['3', 0.03],
    ];

const variablesFor = (workers) => ({
  BROCSMITH_WORKERS: workers,
  BROCSMITH_TEST_THREADS: workers === '0' ? 'no' : 'yes',
});

async function work({ name, steps, seed }) {
  const start = performance.now();
  try {
    const { default: scenario } = await import(`./scenarios/${name}.js`);
    const tally = await checkLaw(scenario, { steps, seed, shrink: false, name });
    return { ...tally, seconds: (performance.now() - start) / 1000 };
  } catch (error) {
    return { failure: inspect(error.cause ?? error).slice(0, 3000) };
  }
}

function jobsFor(names, total, seed, workers) {
  const shares = names.map((name) => SHARES[name] ?? 1);
  const sum = shares.reduce((a, b) => a + b);
  return names.flatMap((name, index) => {
    const steps = Math.ceil((total * shares[index]) / sum);
    const count = Math.ceil(steps / STEPS_PER_JOB);
    // A job goes on through the seeds that follow its own, so those of two jobs lie far apart.
    return Array.from({ length: count }, (_, job) => ({
      name,
      workers,
      steps: Math.ceil(steps / count),
      seed: (seed * 1_000_003 + job * 1000 + workers * 300) % 2 ** 31,
    }));
  });
}

/** Does jobs in a process of its own for as long as there are any. One that dies counts as a failure of its job. */
async function lane(jobs, report) {
  let [child, workers] = [];
  for (let job = jobs.shift(); job; job = jobs.shift()) {
    if (!child?.connected || workers !== job.workers) {
      child?.removeAllListeners('exit').kill();
      ({ workers } = job);
      child = fork(fileURLToPath(import.meta.url), {
        env: { ...process.env, ...variablesFor(workers), LAW_LANE: 'yes' },
      });
    }
    const result = await new Promise((resolve) => {
      child.removeAllListeners('exit').once('message', resolve).send(job);
      child.once('exit', (code, signal) => resolve({ failure: `Its process ended with ${signal ?? code}.` }));
    });
    report(job, result);
  }
  child?.kill();
}

async function main([total = '50000', seed = '1', ...chosen]) {
  const all = readdirSync(new URL('scenarios', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
  if (!/^[1-9]\d*$/.test(total) || !/^\d{1,9}$/.test(seed) || !chosen.every((name) => all.includes(name))) {
    console.error(`Write: node test/law/long.js [STEPS] [SEED] [SCENARIO…]\nThe scenarios are ${all.join(', ')}.`);
    return 2;
  }
  const names = chosen.length > 0 ? chosen : all.sort();
  const jobs = WORKERS.flatMap(([workers, part]) => jobsFor(names, total * part, Number(seed), workers));
  const rows = Object.fromEntries(
    [...names, ...WORKERS.map(([workers]) => `workers: ${workers}`), 'all'].map((name) => [
      name,
      Object.fromEntries([...COUNTS, 'failures'].map((count) => [count, 0])),
    ]),
  );
  const report = (job, result) => {
    for (const row of [rows[job.name], rows[`workers: ${job.workers}`], rows.all]) {
      for (const count of COUNTS) row[count] += Math.round(result[count] ?? 0);
      if (result.failure) row.failures++;
    }
    if (result.failure) {
      const variables = Object.entries(variablesFor(job.workers)).map((pair) => pair.join('='));
      const again = `${variables.join(' ')} LAW_SEED=${job.seed} LAW_STEPS=${job.steps} npx mocha test/law/law-* --grep 'law: ${job.name}$'`;
      console.log(`FAILED ${job.name}. To see it again, and shrunk:\n  ${again}\n${result.failure}\n`);
    } else if (process.stderr.isTTY) process.stderr.write(`${rows.all.steps} of ${total}\r`);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, () => lane(jobs, report)));
  console.table(rows);
  const verdict = rows.all.failures === 0 ? 'clean' : `${rows.all.failures} FAILED`;
  console.log(`Seed ${seed}: ${rows.all.steps} steps in ${Math.round(performance.now() / 1000)} s, ${verdict}.`);
  return rows.all.failures === 0 ? 0 : 1;
}

if (process.env.LAW_LANE) {
  process.on('message', async (job) => process.send(await work(job))).on('disconnect', () => process.exit());
} else {
  process.exitCode = await main(process.argv.slice(2));
}
