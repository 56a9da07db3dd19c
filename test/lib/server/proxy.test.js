import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { serve, source } from 'brocsmith';
import { metadata } from 'brocsmith/nodes';
import { WebSocket } from 'ws';
import { useBrowser } from '../../support/browser.js';
import { selfSigned } from '../../support/certificate.js';
import { afterTest, failure, Project } from '../../support/project.js';
import { eventually, served, servedByCommand } from '../../support/server.js';

/** Forwards what lies below `only`, on loopback. `sockets` counts the upgrades that the server accepted. */
async function proxyFor(url, { host, tls, only = '/', upgrades = true }) {
  const { port } = new URL(url);
  const headersOf = ({ headers }) => ({ ...headers, host: host ?? `127.0.0.1:${port}` });
  const server = tls ? https.createServer(selfSigned()) : http.createServer();
  const proxy = { sockets: 0 };
  server.on('request', (request, response) => {
    if (!request.url.startsWith(only)) return response.writeHead(502).end();
    const onward = http.request({ host: '127.0.0.1', port, path: request.url, headers: headersOf(request) }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    onward.on('error', () => response.destroy()).end();
  });
  server.on('upgrade', (request, socket) => {
    if (!upgrades || !request.url.startsWith(only)) return socket.destroy();
    const onward = connect(port, '127.0.0.1');
    const lines = Object.entries(headersOf(request)).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${request.url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    onward.once('data', (head) => {
      if (String(head).includes(' 101 ')) proxy.sockets++;
    });
    for (const end of [socket, onward]) end.on('error', () => {});
    onward.pipe(socket).pipe(onward);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close().closeAllConnections());
  return Object.assign(proxy, { url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}${only}` });
}

const html = (text, head = '') => `<!doctype html><head><link rel="icon" href="data:,">${head}</head><h1>${text}</h1>`;
const heading = (page, text) => eventually(async () => assert.equal(await page.textContent('h1'), text));

describe('serve, behind a proxy', () => {
  const newPage = useBrowser();
  const allowedHosts = ['preview.test', '127.0.0.1'];

  for (const [what, settings] of Object.entries({
    'rewrites Host': {},
    'has a name of its own and ends TLS': { host: 'preview.test', tls: true },
    'forwards only the sub-path': { only: '/notes/' },
    'passes no socket on': { upgrades: false },
  })) {
    it(`reloads through one that ${what}`, async () => {
      const project = new Project({ 'src/index.html': html('one') });
      const site = source('src').pipe(metadata, { site: { url: `https://example.com${settings.only ?? '/'}` } });
      const proxy = await proxyFor((await served(project, site, { allowedHosts })).url, settings);
      const page = await newPage({ ignoreHTTPSErrors: true });
      await page.goto(proxy.url);
      if (settings.upgrades !== false) await eventually(() => assert.equal(proxy.sockets, 1));
      project.write({ 'src/index.html': html('two') });
      await heading(page, 'two');
    });
  }

  for (const policy of ["default-src 'none'; img-src data:", 'img-src data:; CONNECT-SRC &#x27;none&#x27;']) {
    it(`reloads a page whose policy is ${policy}, and keeps that in force`, async () => {
      const meta = `<meta content="${policy}" http-equiv=content-security-policy>`;
      const project = new Project({ 'src/index.html': html('one', meta) });
      const page = await newPage();
      await page.goto((await served(project, 'src')).url);
      project.write({ 'src/index.html': html('two', meta) });
      await heading(page, 'two');
      assert.deepEqual(page.errors, []);
      assert.equal(await page.evaluate("fetch('/').then(() => 'fetched', () => 'blocked')"), 'blocked');
    });
  }

  it('answers to the allowed names alone, and prints the flag for another once', async () => {
    const project = new Project({ 'Brocfile.js': "export default 'src';", 'src/index.html': 'one' });
    const server = await servedByCommand(project, ['--allowed-host', 'One.test:8443', '--allowed-host=.two.test']);
    const statusFor = async (host) => (await server.get('/', { headers: { host } })).status;
    for (const host of ['one.test', 'two.test', 'a.two.test:1']) assert.equal(await statusFor(host), 200, host);
    for (const host of ['a.one.test', 'a.one.test', 'nottwo.test']) assert.equal(await statusFor(host), 403, host);
    const open = (origin) =>
      once(new WebSocket(`${server.url.replace('http', 'ws')}_brocsmith/live`, { origin }), 'message');
    await open('https://one.test');
    await assert.rejects(open('https://three.test'), /403/);
    assert.equal((await server.get('/_brocsmith/live', { headers: { origin: 'https://three.test' } })).status, 403);
    await server.prints(/--allowed-host three/);
    assert.deepEqual(server.printed.match(/(?<=--allowed-host ).*/g), ['a.one.test', 'nottwo.test', 'three.test']);
  });

  it('refuses what is no name', async () => {
    for (const name of ['https://one.test/', '*', '.'])
      assert.match((await failure(serve('src', { allowedHosts: [name] }))).message, /takes a name such as/);
  });
});
