import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { metal, rewrite } from 'brocsmith';
import { afterTest, Project } from '../../support/project.js';
import { eventually, served } from '../../support/server.js';

/** Holds up the callbacks that wait at it, from `close` until `open`. */
class Gate {
  arrivals = 0;
  #passage;

  constructor() {
    afterTest(() => this.open?.());
  }

  close() {
    this.arrivals = 0;
    this.#passage = new Promise((resolve) => {
      this.open = resolve;
    });
  }

  pass() {
    this.arrivals++;
    return this.#passage;
  }

  reached() {
    return eventually(() => assert.ok(this.arrivals > 0));
  }
}

const site = () => new Project({ 'src/a.html': 'a', 'src/b.html': 'b', 'src/c.html': 'c', 'word.txt': '1' });
const withWord = (input) => rewrite(input, (text, _file, ctx) => text + ctx.readFile('word.txt'), { name: 'word' });

/** A server that has built once, and is now building again after `edits`, with `gate` closed. */
async function editing(project, graph, gate, edits = { 'word.txt': '22' }) {
  const server = await served(project, graph, { watch: false });
  gate.close();
  project.write(edits);
  const built = server.rebuild();
  await gate.reached();
  return { ...server, built, text: async (path) => (await server.get(path)).text };
}

/** Whether a request has no answer yet, after one that was made later has had its own. */
async function waits(server, request) {
  await server.get('/_brocsmith/live.js');
  return Promise.race([request.then(() => false), sleep(50, true)]);
}

describe('a server whose build has not ended', () => {
  const listing = (input, gate, writes) =>
    metal(
      input,
      async (files) => {
        const list = files['a.html'] + files['b.html'];
        await gate.pass();
        if (writes.adds) files['list.txt'] = list;
        if (writes.changes) files['b.html'] = list;
      },
      { writes },
    );

  it('rewrites the page that is asked for, and no other', async () => {
    const [gate, log] = [new Gate(), []];
    const worded = withWord('src');
    const logged = rewrite(worded, (text) => void log.push(text), {
      uses: { slow: listing(worded, gate, {}) },
    });
    const server = await editing(site(), logged, gate);
    log.length = 0;
    assert.deepEqual([await server.text('/b.html'), log, server.builds.length], ['b22', ['b22'], 1]);
  });

  it('sends a page while the work for another is stuck', async () => {
    const gate = new Gate();
    const slow = rewrite(withWord('src'), (_text, { path }) => (path === 'a.html' ? gate.pass() : undefined));
    const server = await editing(site(), slow, gate);
    assert.equal(await server.text('/c.html'), 'c22');
  });

  it('lets a request wait for a path that a node may add, and no other', async () => {
    const gate = new Gate();
    const server = await editing(site(), listing(withWord('src'), gate, { adds: '*.txt' }), gate);
    const [list, missing] = [server.text('/list.txt'), server.get('/other.txt')];
    assert.deepEqual([await server.text('/a.html'), (await server.get('/z.html')).status], ['a22', 404]);
    assert.deepEqual([await waits(server, list), await waits(server, missing)], [true, true]);
    gate.open();
    assert.deepEqual([await list, (await missing).status], ['a22b22', 404]);
  });

  it('lets a request wait for a file that a node may change', async () => {
    const gate = new Gate();
    const server = await editing(site(), listing(withWord('src'), gate, { changes: 'b.html' }), gate);
    const changed = server.text('/b.html');
    assert.deepEqual([await server.text('/c.html'), await waits(server, changed)], ['c22', true]);
    gate.open();
    assert.equal(await changed, 'a22b22');
  });

  it('lets every request wait for a node that promises nothing', async () => {
    const gate = new Gate();
    const reading = metal(withWord('src'), (files) => files['a.html'] && gate.pass());
    const server = await editing(site(), reading, gate);
    const page = server.text('/c.html');
    assert.ok(await waits(server, page));
    gate.open();
    assert.equal(await page, 'c22');
  });

  for (const [how, read, expected] of [
    ['its text', (ctx) => ctx.files['list.txt'], 'a22b22'],
    ['a listing', (ctx) => ctx.list('*.txt'), 'list.txt'],
  ]) {
    it(`lets a page wait that looks for such a file by ${how}`, async () => {
      const gate = new Gate();
      const listed = listing(withWord('src'), gate, { adds: 'list.txt' });
      const looking = rewrite(listed, (_text, _file, ctx) => String(read(ctx)), { pattern: 'c.html' });
      const server = await editing(site(), looking, gate);
      const page = server.text('/c.html');
      assert.ok(await waits(server, page));
      gate.open();
      assert.equal(await page, expected);
    });
  }

  it('gives the same answer to startedAs before and after a node has added and copied files', async () => {
    const gate = new Gate();
    const copy = (_, ctx) => ctx.each('a.html', () => [{}, { path: 'copy.txt' }]);
    const added = metal(listing(withWord('src'), gate, { adds: 'list.txt' }), copy, { writes: { adds: 'copy.txt' } });
    const looking = rewrite(added, (_text, _file, ctx) => `[${ctx.startedAs('list.md')}${ctx.startedAs('a.md')}]`);
    const server = await editing(site(), looking, gate);
    const early = await server.text('/c.html');
    gate.open();
    await server.built;
    assert.deepEqual([await server.text('/c.html'), server.builds.at(-1).error], [early, undefined]);
  });

  it('tells open pages of an error that is met after they were sent', async () => {
    const gate = new Gate();
    const failing = rewrite(withWord('src'), async (text) => {
      if (text === 'a22') assert.fail((await gate.pass()) ?? 'Too long.');
    });
    const server = await editing(site(), failing, gate);
    const problem = async () => JSON.parse(await server.text('/_brocsmith/live')).problem;
    assert.deepEqual([await server.text('/b.html'), await problem()], ['b22', undefined]);
    gate.open();
    await server.built;
    assert.match(JSON.stringify(await problem()), /Too long\./);
    assert.equal(server.builds.at(-1).error.path, 'src/a.html');
  });

  it('shows a newer save without waiting for the build before', async () => {
    const [project, gate] = [site(), new Gate()];
    const server = await editing(project, listing(withWord('src'), gate, { adds: 'list.txt' }), gate);
    project.write({ 'word.txt': '333' });
    const built = server.rebuild();
    assert.equal(await server.text('/a.html'), 'a333');
    gate.open();
    await built;
    assert.deepEqual([await server.text('/list.txt'), server.builds.length], ['a333b333', 2]);
  });

  it('keeps nothing that is made of a text which an overtaken build ends late', async () => {
    const [project, rewriting, checking] = [site(), new Gate(), new Gate()];
    const first = rewrite('src', async (text, _file, ctx) => {
      const word = ctx.readFile('word.txt');
      if (word === '22') await rewriting.pass();
      return text + word;
    });
    const slow = metal([], (_files, ctx) => (ctx.readFile('word.txt') === '333' ? checking.pass() : undefined), {
      writes: {},
    });
    const second = rewrite(first, (text) => `<${text}>`, { uses: { slow } });
    const server = await editing(project, second, rewriting, {
      'word.txt': '22',
      'src/new.html': 'new',
      'src/a.html': null,
      'src/b.html': null,
      'src/c.html': null,
    });
    checking.close();
    project.write({ 'word.txt': '333' });
    const built = server.rebuild();
    await checking.reached();
    rewriting.open();
    await sleep(20);
    checking.open();
    await built;
    assert.equal(await server.text('/new.html'), '<new333>');
  });

  it('names the node whose option writes fails', async () => {
    const { builds } = await served(
      site(),
      metal('src', () => {}, { name: 'odd', writes: (data) => data.site.url }),
    );
    assert.equal(builds[0].error.node, 'odd');
  });
});

describe('a server whose build has failed', () => {
  it('still has the last good text of a page, although that is not stored', async () => {
    const project = site();
    const shouted = rewrite('src', (text) => text.toUpperCase(), { store: false });
    const picky = rewrite(shouted, (text, _file, ctx) => {
      if (ctx.readFile('word.txt') !== '1') return text === 'C' ? assert.fail('No C.') : `${text}!`;
    });
    const server = await served(project, picky, { watch: false });
    project.write({ 'word.txt': '22' });
    await server.rebuild();
    assert.match(server.builds.at(-1).error.reason, /No C/);
    assert.deepEqual([(await server.get('/a.html')).text, server.builds.length], ['A', 2]);
  });
});
