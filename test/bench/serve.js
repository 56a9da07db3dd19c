// Times under a server or a watcher. Both tools get the same saves, the same pauses and the same requests.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fs from 'fs-extra';
import { bodyEdit } from './edits.js';

const PATIENCE = 600_000;
/** Time for what a tool does once after its first build, such as saving its cache. */
const WARM_UP = 5000;
/** The least pause between the end of a build and the next save. */
const PAUSE = 500;
/** Hugo collects events on a clock with this period, so saves are spread evenly over it. */
const CLOCK = 500;
/** An edited post stays in memory where an untouched one may not, so a leak shows only if the same ones come round. */
const POSTS_EDITED = 20;

/** What the tools print when they listen, when a build has ended, and when it has failed. */
const LISTENING = /^(?:serving +|Web Server is available at )(http\S+)\s/m;
const ENDED = /^((re)?built {2}|Press Ctrl\+C to stop|Total in \d)/m;
const FAILED = /^error\b/im;

class Server {
  started = performance.now();
  #printed = '';

  constructor(child) {
    this.child = child;
    this.closed = once(child, 'close');
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        this.#printed += text;
      });
    }
  }

  /** Resolves to the first truthy answer of `ask`. Asking takes time from the tool, so it is repeated at a fiftieth of the wait. */
  async until(what, ask) {
    for (const start = performance.now(); ; await sleep((performance.now() - start) / 50)) {
      const answer = await ask();
      if (answer) return answer;
      const isGone = (this.child.exitCode ?? this.child.signalCode) !== null;
      if (isGone || FAILED.test(this.#printed) || performance.now() - start > PATIENCE)
        throw new Error(`${this.child.spawnargs.join(' ')} never gave ${what}:\n${this.#printed.slice(-2000)}`);
    }
  }

  /** The text of the page at `path`, as a browser would ask for it. */
  async read(path) {
    this.url ??= (await this.until('its address', () => LISTENING.exec(this.#printed)))[1];
    return (await fetch(this.url + path, { headers: { accept: 'text/html' } })).text();
  }

  /** Waits until the build after the start, or after the last save, has ended. */
  idle() {
    return this.until('the end of a build', () => ENDED.test(this.#printed));
  }

  /** The milliseconds from saving an edit until its page shows it. */
  async timeSave(site, { source, change, page, mark }) {
    this.#printed = '';
    const saved = site.edit(source, change);
    await this.until(`"${mark}" in /${page}`, async () => (await this.read(page)).includes(mark));
    return performance.now() - saved;
  }

  /** Times each edit after a pause. The `run`s of `runs` together fill Hugo's clock evenly. */
  async timeSaves(site, edits, { run = 0, runs = 1 } = {}) {
    const times = [];
    await this.idle();
    const origin = performance.now();
    for (const [index, edit] of edits.entries()) {
      await this.idle();
      // The writer has the page open, which is how Hugo's fast render mode knows to render it.
      await this.read(edit.page);
      await sleep(index === 0 ? WARM_UP : PAUSE);
      const phase = CLOCK * (run / runs + index * 0.618);
      await sleep(CLOCK - ((performance.now() - origin + CLOCK - (phase % CLOCK)) % CLOCK));
      times.push(await this.timeSave(site, edit));
    }
    return times;
  }
}

/** Runs `use` with a process, stops that, and leaves the site's sources as they were. */
async function withServer(site, child, use) {
  const server = new Server(child);
  try {
    return await use(server);
  } finally {
    // Nothing that it would finish or save is needed.
    child.kill('SIGKILL');
    await server.closed;
    site.undoEdits();
    site.clean();
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts `hugo server` with the program `hugo`, or else brocsmith's, without a cache. Times its home page and then `edits`. */
export async function timeServer(site, edits, { hugo, ...settings } = {}) {
  // The first request also loads the client, which is no part of a server's time.
  await fetch('data:,');
  site.clean();
  fs.removeSync(site.path('out-hugo'));
  const [command, ...args] = hugo ? [hugo, 'server'] : [process.execPath, site.tools.bin, 'serve'];
  const child = spawn(command, [...args, '--port', await freePort()], { cwd: site.folder });
  return withServer(site, child, async (server) => {
    await server.until('its home page', async () => (await server.read('')).includes('</main>'));
    return { start: performance.now() - server.started, saves: await server.timeSaves(site, edits, settings) };
  });
}

/** The milliseconds from each save until `hugo --watch` has written the changed page. */
export function timeHugoWatch(site, edits) {
  return withServer(site, spawn('hugo', ['--watch'], { cwd: site.folder }), (watcher) => {
    watcher.read = (path) => site.read(`out-hugo/${path}index.html`);
    return watcher.timeSaves(site, edits);
  });
}

/** The `{ heap, rss }` of `brocsmith serve` after each of `counts` rebuilds. `heap` is the bytes in use after a collection. */
export function memoryAfterRebuilds(site, counts) {
  const execArgv = ['--expose-gc', '--import', new URL('./memory-probe.js', import.meta.url).href];
  const child = fork(site.tools.bin, ['serve', '--port', '0'], { cwd: site.folder, execArgv, silent: true });
  return withServer(site, child, async (server) => {
    const samples = [];
    await server.read('');
    await server.idle();
    for (let done = 1; done <= Math.max(...counts); done++) {
      await server.timeSave(site, bodyEdit(site, done % POSTS_EDITED));
      await server.idle();
      if (!counts.includes(done)) continue;
      child.send('measure');
      samples.push((await once(child, 'message', { signal: AbortSignal.timeout(PATIENCE) }))[0]);
    }
    return samples;
  });
}
