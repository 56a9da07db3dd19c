import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { BuildError, metal, middleware, source } from 'brocsmith';
import { metadata } from 'brocsmith/nodes';
import express from 'express';
import { createServer as createVite } from 'vite';
import { useBrowser } from '../../support/browser.js';
import { afterTest, Project } from '../../support/project.js';
import { eventually, request } from '../../support/server.js';

const html = (text) => `<!doctype html><link rel="stylesheet" href="../style.css"><h1>${text}</h1>`;
const SITE = {
  'src/index.html': 'front',
  'src/guide/index.html': html('one'),
  'src/style.css': 'h1 { color: rgb(1, 1, 1) }',
  'src/404.html': 'lost',
  'src/_redirects': '/old /guide/ 301\n',
};

const strict = metal('src', (files) => {
  if (files['guide/index.html'].includes('FAIL')) throw new BuildError('It says FAIL.', { path: 'guide/index.html' });
});
const withUrl = (url) => source('src').pipe(metadata, { site: { url } });

function handlerFor(project, input, options) {
  const handler = middleware(input, { cwd: project.cwd, onBuild() {}, ...options });
  afterTest(() => handler.close());
  return handler;
}

async function listening(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterTest(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Each mounts the handler, answers all else with "host", and gives its address. */
const HOSTS = {
  Express: (_project, mount, handler) =>
    listening(
      express()
        .use(mount, handler)
        .use((_request, response) => response.end('host')),
    ),
  async Vite(project, mount, handler) {
    const configureServer = ({ middlewares }) => {
      middlewares.use(mount, handler);
      return () => middlewares.use((_request, response) => response.end('host'));
    };
    const vite = await createVite({
      root: project.cwd,
      configFile: false,
      logLevel: 'silent',
      appType: 'custom',
      optimizeDeps: { noDiscovery: true },
      server: { host: '127.0.0.1', port: 0, watch: null },
      plugins: [{ name: 'site', configureServer }],
    });
    afterTest(() => vite.close());
    await vite.listen();
    return `http://127.0.0.1:${vite.httpServer.address().port}`;
  },
};

/** The text of each answer, or where it redirects to. */
async function assertAnswers(url, expected, options) {
  const answers = {};
  for (const path of Object.keys(expected)) {
    const { text, headers } = await request(url, path, options);
    answers[path] = headers.location ? `to ${headers.location}` : text;
  }
  assert.deepEqual(answers, expected);
}

async function printedBy(action) {
  const [lines, { error }] = [[], console];
  console.error = (line) => lines.push(line);
  await action().finally(() => Object.assign(console, { error }));
  return lines.join('\n');
}

describe('middleware', () => {
  const newPage = useBrowser();

  for (const [name, start] of Object.entries(HOSTS)) {
    it(`serves below a mount path in ${name}, and passes on what is not the site's`, async () => {
      const project = new Project(SITE);
      const handler = handlerFor(project, 'src');
      const url = await start(project, '/my/docs', handler);
      await assertAnswers(url, {
        '/my/docs/': 'front',
        '/my/docs?a=1': 'to /my/docs/?a=1',
        '/my/docs/guide': 'to /my/docs/guide/',
        '/my/docs/guide/': html('one'),
        '/my/docs/old': 'to /my/docs/guide/',
        '/my/docs/missing': 'host',
        '/my/docs/guide/_brocsmith/live': 'host',
        '/guide/': 'host',
      });
      await assertAnswers(url, { '/my/docs/': 'host' }, { method: 'POST' });
      assert.match((await request(url, '/my/docs/_brocsmith/?file=style.css')).text, /href="\/my\/docs\/style\.css"/);
      await handler.close();
      await assertAnswers(url, { '/my/docs/': 'host' });
    });

    it(`reloads, swaps a stylesheet and shows errors below a mount path in ${name}`, async () => {
      const project = new Project({ ...SITE, 'src/guide/index.html': 'FAIL' });
      const url = await start(project, '/docs', handlerFor(project, strict));
      const page = await newPage();
      assert.equal((await page.goto(`${url}/docs/guide/`)).status(), 500);
      project.write({ 'src/guide/index.html': html('two') });
      await page.getByRole('heading', { name: 'two' }).waitFor();
      await page.evaluate('window.marked = true');
      project.write({ 'src/style.css': 'h1 { color: rgb(2, 2, 2) }' });
      await page.waitForFunction('getComputedStyle(document.querySelector("h1")).color === "rgb(2, 2, 2)"');
      project.write({ 'src/guide/index.html': 'FAIL' });
      await page.getByText('It says FAIL.').waitFor();
      assert.equal(await page.evaluate('window.marked'), true);
      project.write({ 'src/guide/index.html': html('three') });
      await page.getByRole('heading', { name: 'three' }).waitFor();
    });
  }

  it('takes the path of site.url once, with or without a mount path', async () => {
    const project = new Project(SITE);
    for (const mount of ['/docs', '/']) {
      const url = await HOSTS.Express(project, mount, handlerFor(project, withUrl('https://example.com/docs/')));
      const expected = { '/': 'host', '/docs': 'to /docs/', '/docs/': 'front', '/docs/docs/': 'host' };
      assert.equal(await printedBy(() => assertAnswers(url, expected)), '');
    }
  });

  it('warns once that links miss the site if site.url has another path', async () => {
    const project = new Project(SITE);
    const url = await HOSTS.Express(project, '/docs', handlerFor(project, withUrl('https://example.com/')));
    const printed = await printedBy(() => assertAnswers(url, { '/docs/': 'front', '/docs/guide/': html('one') }));
    assert.equal(printed.match(/mounted at \/docs\/.*Give site\.url that path/g).length, 1);
  });

  it('serves the address that the server has rewritten a request to', async () => {
    const project = new Project(SITE);
    const rewrite = (request, _response, next) => next(void Object.assign(request, { url: '/' }));
    const url = await listening(express().use('/docs', rewrite, handlerFor(project, 'src')));
    await assertAnswers(url, { '/docs/any/thing': 'front' });
  });

  it('answers a host of another name only if that is allowed', async () => {
    const project = new Project(SITE);
    const url = await HOSTS.Express(project, '/', handlerFor(project, 'src', { allowedHosts: ['mine.test'] }));
    await assertAnswers(url, { '/': 'front' }, { headers: { host: 'mine.test' } });
    const refused = () => assertAnswers(url, { '/_brocsmith/': 'host' }, { headers: { host: 'other.test' } });
    assert.match(await printedBy(refused), /"other\.test" was refused.*"allowedHosts"/);
  });

  it('answers every request when there is no next handler, until its signal closes it', async () => {
    const [project, stop] = [new Project(SITE), new AbortController()];
    const url = await listening(handlerFor(project, 'src', { signal: stop.signal }));
    await assertAnswers(url, { '/': 'front', '/missing': 'lost' });
    stop.abort();
    await eventually(async () => assert.equal((await request(url, '/')).status, 503));
  });

  it('refuses a wrong option at once', () => {
    assert.throws(() => middleware('src', { port: 1 }), /no option "port"/);
    assert.throws(() => middleware('src', { allowedHosts: ['*'] }), /"allowedHosts" takes a name/);
  });
});
