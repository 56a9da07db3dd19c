/**
 * A server whose every answer is compared with a clean build. The sites of the law's test are so small that a build would
 * end before the first request, so the work that follows the preview is held back until the pages have been asked for.
 */
import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { serve } from 'brocsmith';
import fc from 'fast-check';
import { baseOf, parseTarget, route } from '../../build/lib/server/route.js';
import { aroundBuilds } from '../support/engine.js';
import { afterTest } from '../support/project.js';
import { request } from '../support/server.js';

/**
 * `pages` are chosen among the files that are or were there, and each list is asked for at once. The rest of the build
 * then `ends`, is `held` until the next edit or restart, `runs` beside that, or is `cut` at the `moment`th sign of progress.
 */
export const visits = fc.record({
  pages: fc.array(fc.array(fc.nat(999), { minLength: 1, maxLength: 3 }), { maxLength: 3 }),
  rest: fc.constantFrom('ends', 'ends', 'ends', 'cut', 'cut', 'cut', 'runs', 'held'),
  moment: fc.nat(8),
});

/** A request that has no answer after this many turns of the event loop is taken to wait for the build. */
const PATIENCE = 40;
const LISTENING = 'tracing:net.server.listen:asyncEnd';

function deferred() {
  const one = {};
  one.promise = new Promise((resolve) => Object.assign(one, { resolve }));
  return one;
}

/** `serve` gives its address only after the first build. */
function nextAddress() {
  return new Promise((resolve) => {
    const listener = ({ server }) => {
      unsubscribe(LISTENING, listener);
      resolve(`http://127.0.0.1:${server.address().port}`);
    };
    subscribe(LISTENING, listener);
  });
}

/** As much of a tree as routing looks at. */
function treeOf({ files, data }) {
  const get = (path) =>
    Object.hasOwn(files, path) ? { path, content: { isText: true, key: files[path], text: files[path] } } : undefined;
  return { data, get };
}

export class Serving {
  #paths = new Set(['nowhere.txt']);
  #stop = new AbortController();
  #address;
  #server;
  /** The visit that the next build is for. */
  #turn;

  constructor(project, graph, tally) {
    Object.assign(this, { project, graph, tally });
    this.unhook = aroundBuilds((engine, wanted, build) =>
      wanted.preview && engine.shared.cwd === project.cwd ? this.#build(wanted, build) : build(wanted),
    );
    afterTest(() => this.close());
  }

  /** Has the server build, and asks it for pages. Gives what `onBuild` was told, if the build was waited for. */
  async visit({ pages, rest, moment }, clean) {
    const before = this.#turn;
    const turn = { begun: deferred(), gate: deferred(), over: deferred(), moment: rest === 'cut' ? moment : -1 };
    this.#turn = turn;
    // The first build must end before `serve` gives a way to ask for another.
    if (before && !before.server) before.gate.resolve();
    const server = await this.#server;
    if (server) void server.rebuild();
    else this.#start();
    turn.server = server;
    await turn.begun.promise;
    for (const path of Object.keys(clean.files ?? {})) this.#paths.add(path);
    const paths = [...this.#paths];
    for (const choices of pages)
      await Promise.all(choices.map((at) => this.#ask(paths[at % paths.length], clean, turn)));
    if (rest !== 'held') this.#open(turn);
    if (rest === 'ends' || rest === 'cut') await turn.over.promise;
    if (!turn.ended || turn.isCut) this.tally.unfinished++;
    return turn.isCut || rest === 'runs' || rest === 'held' ? undefined : turn.ended;
  }

  async close() {
    this.unhook();
    const server = this.#turn?.server;
    if (server) return server.close();
    const isBuilding = !this.#turn?.ended;
    if (isBuilding) this.#stop.abort();
    await (await this.#server?.catch((error) => assert.equal(error, this.#stop.signal.reason)))?.close();
  }

  #start() {
    this.#address = nextAddress();
    const options = { cwd: this.project.cwd, cacheDir: '.cache', host: '127.0.0.1', port: 0, watch: false };
    this.#server = serve(this.graph, {
      ...options,
      signal: this.#stop.signal,
      onBuild: (ended) => this.onBuild(ended),
    });
  }

  #open(turn) {
    turn.isOpen = true;
    turn.gate.resolve();
  }

  #build(wanted, build) {
    const [turn, cut] = [this.#turn, new AbortController()];
    this.onBuild = (ended) => {
      turn.ended = ended;
      turn.over.resolve();
    };
    turn.begun.resolve();
    return build({
      ...wanted,
      overtaken: AbortSignal.any([wanted.overtaken, cut.signal]),
      preview: (tree) => Promise.all([wanted.preview(tree), turn.gate.promise]),
      progress() {
        // A request that waits for the build must get its answer.
        if (!turn.isOpen || turn.isAwaited || turn.moment-- !== 0) return;
        turn.isCut = true;
        cut.abort();
      },
    });
  }

  async #ask(path, clean, turn) {
    const tree = treeOf({ files: clean.files ?? {}, data: clean.data });
    const url = `/${[...baseOf(tree), ...path.split('/')].map(encodeURIComponent).join('/')}`;
    // What a script fetches is sent without the script for live reload.
    const asking = request(await this.#address, url, { headers: { 'Sec-Fetch-Dest': 'empty' } });
    let isAnswered = false;
    const answered = () => {
      isAnswered = true;
    };
    asking.then(answered, answered);
    for (let turns = 0; turns < PATIENCE && !isAnswered; turns++) await nextTurn();
    if (!isAnswered) turn.isAwaited = true;
    if (!isAnswered) this.#open(turn);
    const { status, headers, bytes } = await asking;
    // While the build fails, there is nothing to compare with.
    if (!clean.files) return;
    const { entry, location, ...expected } = route(tree, parseTarget(url));
    assert.deepEqual(
      { url, status, location: headers.location, body: entry && bytes.toString('latin1') },
      { url, status: expected.status, location, body: entry?.content.text },
    );
    this.tally.pages++;
    if (!turn.isOpen && !turn.ended) this.tally.early++;
  }
}
