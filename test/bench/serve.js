// Rebuilds under a watcher. `site` is the folder of a benchmark blog with a Brocfile.ts; it is left as it was found.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../../build/lib/cli/bin.js', import.meta.url));
/** An edited post stays in memory where an untouched one may not, so a leak shows only if the same ones come round. */
const POSTS_EDITED = 20;
const PATIENCE = 120_000;
/** Time for what a tool does once after its start, such as saving its cache. */
const WARM_UP = 5000;

/** Runs `use` with the first match of `ready` in what the process prints, then stops the process. */
async function withProcess(child, ready, use) {
  const ended = once(child, 'close');
  let printed = '';
  const match = new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        printed += text;
        if (ready.test(printed)) resolve(ready.exec(printed));
      });
    }
    ended.then(() => reject(new Error(`${child.spawnargs.join(' ')} ended early:\n${printed}`)), reject);
  });
  try {
    return await use(await match);
  } finally {
    child.kill();
    await ended;
  }
}

/** Adds a sentence to one post after another. Gives the milliseconds until `read(name)` has each. */
async function timeEdits(folder, edits, read, before, after) {
  const posts = readdirSync(folder)
    .filter((name) => name.startsWith('post-'))
    .sort();
  const originals = new Map();
  const times = [];
  try {
    for (let edit = 0; edit < edits; edit++) {
      await before(edit);
      const post = posts[((edit % POSTS_EDITED) * 7919) % posts.length];
      const file = join(folder, post);
      if (!originals.has(file)) originals.set(file, readFileSync(file, 'utf8'));
      const marker = `Edit ${edit} of run ${process.pid}.`;
      const start = performance.now();
      writeFileSync(file, `${originals.get(file)}\n${marker}\n`);
      while (!(await read(post.replace(/\.md$/, ''))).includes(marker)) {
        if (performance.now() - start > PATIENCE) throw new Error(`The edit of ${post} never showed.`);
        await sleep(1);
      }
      times.push(performance.now() - start);
    }
    await after?.();
    return times;
  } finally {
    for (const [file, text] of originals) writeFileSync(file, text);
  }
}

/** Hugo collects events on a clock of 500 ms, so the pauses spread the saves evenly over it. Both tools get the same. */
const writersPause = (edit) => sleep(edit === 0 ? WARM_UP : 600 + ((edit * 309) % 500));

const SERVING = /serving\s+(http\S+)\s/;
const postsIn = (site, section = 'posts') => join(site, 'src', section);
const pageAt =
  (url, section = 'posts') =>
  async (name) =>
    (await fetch(`${url}${section}/${name}/`)).text();

/** The milliseconds from each save until `brocsmith serve` answers with the changed page. */
export function saveToServed({ site, section, bin = BIN, edits }) {
  const child = spawn(process.execPath, [bin, 'serve', '--port', '0'], { cwd: site });
  return withProcess(child, SERVING, async ([, url]) => {
    // The first request also loads the client, which is no part of the server's time.
    await (await fetch(url)).arrayBuffer();
    return timeEdits(postsIn(site, section), edits, pageAt(url, section), writersPause);
  });
}

/** The milliseconds from each save until `hugo --watch` has written the changed page. */
export function hugoSaveToOutput({ site, edits }) {
  const read = (name) => readFileSync(join(site, 'out-hugo', 'posts', name, 'index.html'), 'utf8');
  const child = spawn('hugo', ['--watch', '--destination', 'out-hugo'], { cwd: site });
  return withProcess(child, /Press Ctrl\+C to stop/, () => timeEdits(postsIn(site), edits, read, writersPause));
}

/**
 * The memory of `brocsmith serve` over many rebuilds: a `{ rebuilds, heap, rss }` before the first and after each tenth
 * of them. `heap` is the bytes in use after a collection, buffers included.
 */
export function memoryOverRebuilds({ site, bin = BIN, rebuilds }) {
  const execArgv = ['--expose-gc', '--import', new URL('./memory-probe.js', import.meta.url).href];
  const child = fork(bin, ['serve', '--port', '0'], { cwd: site, execArgv, silent: true });
  return withProcess(child, SERVING, async ([, url]) => {
    const samples = [];
    const sample = async (done) => {
      child.send('measure');
      const [usage] = await once(child, 'message', { signal: AbortSignal.timeout(PATIENCE) });
      samples.push({ rebuilds: done, ...usage });
    };
    const step = Math.ceil(rebuilds / 10);
    const between = (done) => (done % step === 0 || done === rebuilds) && sample(done);
    await timeEdits(postsIn(site), rebuilds, pageAt(url), between, () => between(rebuilds));
    return samples;
  });
}
