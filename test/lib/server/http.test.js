import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { metal, serve, source } from 'brocsmith';
import { metadata } from 'brocsmith/nodes';
import { WebSocket } from 'ws';
import { afterTest, failure, Project } from '../../support/project.js';
import { served } from '../../support/server.js';

const SITE = {
  'src/index.html': '<p>home</p>',
  'src/docs/index.html': '<p>docs</p>',
  'src/style.css': 'p { color: red }',
  'private.txt': 'not built',
};

describe('serve: requests', () => {
  it('serves folder indexes, and redirects to the final slash', async () => {
    const { get } = await served(new Project(SITE), 'src');
    assert.equal((await get('/')).text, '<p>home</p>');
    assert.equal((await get('/docs/?a=1')).text, '<p>docs</p>');
    assert.equal((await get('/docs/index.html')).text, '<p>docs</p>');
    const { status, headers } = await get('/docs?a=1');
    assert.deepEqual([status, headers.location], [302, '/docs/?a=1']);
    assert.equal((await get('//docs')).headers.location, '/docs/');
    assert.equal((await get('/style.css/')).status, 404);
  });

  it('serves any name', async () => {
    const names = [
      'my notes/café menu.html',
      'a#b.txt',
      '100%.txt',
      '[x].txt',
      '__proto__',
      'constructor',
      '.well-known/a',
    ];
    const { get } = await served(new Project(Object.fromEntries(names.map((name) => [`src/${name}`, name]))), 'src');
    for (const name of names)
      assert.equal((await get(`/${name.split('/').map(encodeURIComponent).join('/')}`)).text, name);
    assert.equal((await get('/100%.txt')).text, '100%.txt');
  });

  for (const path of ['404.html', '404/index.html']) {
    it(`answers an unknown path with ${path}`, async () => {
      const { get } = await served(new Project({ ...SITE, [`src/${path}`]: 'lost' }), 'src');
      const { status, text } = await get('/nowhere/');
      assert.deepEqual([status, text], [404, 'lost']);
    });
  }

  it('prefers the nearest 404.html', async () => {
    const { get } = await served(new Project({ 'src/404.html': 'lost', 'src/de/404.html': 'verirrt' }), 'src');
    assert.deepEqual([(await get('/de/a/b/')).text, (await get('/design/')).text], ['verirrt', 'lost']);
  });

  it('keeps the path as text in its own page for an unknown path', async () => {
    const { status, text } = await (await served(new Project(SITE), 'src')).get('/%3Cb%3E');
    assert.equal(status, 404);
    assert.match(text, /&#60;b&#62;/);
  });

  it('gives types by extension, in any letter case', async () => {
    const types = {
      'a.css': 'text/css; charset=utf-8',
      'a.mjs': 'text/javascript; charset=utf-8',
      'a.HTML': 'text/html; charset=utf-8',
      'a.svg': 'image/svg+xml',
      'a.PNG': 'image/png',
      'a.wasm': 'application/wasm',
      'a.woff2': 'font/woff2',
      'a.constructor': 'text/plain; charset=utf-8',
      CNAME: 'text/plain; charset=utf-8',
    };
    const { get } = await served(
      new Project(Object.fromEntries(Object.keys(types).map((name) => [`src/${name}`, 'x']))),
      'src',
    );
    for (const [name, type] of Object.entries(types))
      assert.equal((await get(`/${name}`)).headers['content-type'], type);
  });

  it('serves a page in another encoding as the same text', async () => {
    const project = new Project({
      'src/wide.html': Buffer.from('\ufeff<p>café</p>', 'utf16le'),
      'src/marked.html': '\ufeff<p>café</p>',
      'src/old.html': Buffer.from('<p>café</p>', 'latin1'),
    });
    const { get } = await served(project, 'src');
    for (const name of ['wide', 'marked']) assert.equal((await get(`/${name}.html`)).text, '<p>café</p>');
    const { headers } = await get('/old.html');
    assert.deepEqual([headers['content-type'], headers['content-length']], ['text/html', '11']);
  });

  it('answers HEAD with the headers of GET, and no other method', async () => {
    const { get } = await served(new Project(SITE), 'src');
    const [full, head] = [await get('/'), await get('/', { method: 'HEAD' })];
    assert.deepEqual(
      [head.headers['content-length'], head.headers.etag, head.text],
      [`${full.bytes.length}`, full.headers.etag, ''],
    );
    assert.equal((await get('/', { method: 'POST' })).status, 405);
  });

  it('answers 304 until the file changes', async () => {
    const project = new Project(SITE);
    const { get, shows } = await served(project, 'src');
    for (const path of ['/style.css', '/index.html']) {
      const headers = { 'if-none-match': (await get(path)).headers.etag };
      assert.equal((await get(path, { headers })).status, 304);
      project.write({ [`src${path}`]: 'new' });
      await shows(path, 'new');
      assert.equal((await get(path, { headers })).status, 200);
    }
  });

  for (const [name, bytes] of [
    ['from memory', Buffer.from('0123456789'.repeat(10))],
    ['streamed from its source', Buffer.concat([Buffer.alloc(1), randomBytes(3 << 20)])],
  ]) {
    it(`serves ranges of a file ${name}`, async () => {
      const { get } = await served(new Project({ 'src/film.mp4': bytes, 'src/empty': '' }), 'src');
      const part = (range, more) => get('/film.mp4', { headers: { range, ...more } });
      assert.ok((await get('/film.mp4')).bytes.equals(bytes));
      const middle = await part('bytes=10-19');
      assert.deepEqual([middle.status, middle.headers['content-range']], [206, `bytes 10-19/${bytes.length}`]);
      assert.deepEqual(middle.bytes, bytes.subarray(10, 20));
      assert.deepEqual((await part('bytes=-5')).bytes, bytes.subarray(-5));
      const more = await part(`bytes=-${bytes.length + 500}`);
      assert.deepEqual([more.status, more.bytes.length], [206, bytes.length]);
      assert.equal((await part(`bytes=${bytes.length}-`)).status, 416);
      assert.equal((await part('bytes=a-b')).status, 200);
      assert.equal((await part('bytes=0-1', { 'if-range': '"older"' })).status, 200);
      assert.equal((await get('/empty')).headers['content-length'], '0');
    });
  }

  it('builds again when an asset that it left on disk is gone', async () => {
    const project = new Project({ 'src/a.bin': Buffer.alloc(4) });
    const { get } = await served(project, 'src', { watch: false });
    project.write({ 'src/a.bin': null });
    assert.equal((await get('/a.bin')).status, 404);
  });

  it('serves below the path of site.url', async () => {
    const input = source('src').pipe(metadata, { site: { url: 'https://example.com/my blog/' } });
    const { url, get } = await served(new Project(SITE), input);
    assert.equal(new URL(url).pathname, '/my%20blog/');
    assert.equal((await get('/')).headers.location, '/my%20blog/');
    assert.equal((await get('/my%20blog')).headers.location, '/my%20blog/');
    assert.equal((await get('/my%20blog/docs')).headers.location, '/my%20blog/docs/');
    assert.equal((await get('/my%20blog/docs/')).text, '<p>docs</p>');
    assert.equal((await get('/docs/')).status, 404);
  });

  it('holds a request until the build is done', async () => {
    const project = new Project({ 'src/a.txt': 'old' });
    let entered;
    const slow = metal('src', async (files) => {
      if (files['a.txt'] === 'new') await new Promise((release) => entered(release));
    });
    const { get } = await served(project, slow);
    const gate = new Promise((resolve) => {
      entered = resolve;
    });
    project.write({ 'src/a.txt': 'new' });
    const release = await gate;
    const answer = get('/a.txt');
    // This needs no build, and so shows that the request before it has arrived.
    await get('/_brocsmith/live.js');
    release();
    assert.equal((await answer).text, 'new');
  });

  it('adds its script to shown pages only, never to the output or to HTML that a script fetches', async () => {
    const page = '<!-- <head> -->\n<!DOCTYPE html>\n<html data-a=">"><head><base href="/x/"></head>$&</html>';
    const project = new Project({ 'src/index.html': page });
    const { get } = await served(project, 'src', { outputPath: 'dist' });
    const shown = await get('/');
    assert.match(shown.bytes.toString(), /">"><head><script [^>]*><\/script><base/);
    assert.equal(shown.text, page);
    assert.equal((await get('/', { headers: { 'sec-fetch-dest': 'empty' } })).bytes.toString(), page);
    assert.deepEqual(project.contents(), { 'index.html': page });
  });
});

describe('serve: guards', () => {
  it('serves nothing outside the tree', async () => {
    const project = new Project(SITE);
    const { get } = await served(project, 'src');
    const paths = [
      '/../private.txt',
      '/%2e%2e/private.txt',
      '/..%2fprivate.txt',
      '/..%5cprivate.txt',
      '/docs/../../private.txt',
      '/private.txt',
      '/%252e%252e/private.txt',
      '/_brocsmith/../private.txt',
      '/_brocsmith/browser/overlay.js',
      `/${encodeURI(project.path('private.txt'))}`,
      '/a%00',
      '/%ff',
    ];
    for (const path of paths) assert.ok([400, 404].includes((await get(path)).status), path);
  });

  it('refuses a foreign Host', async () => {
    const { get } = await served(new Project(SITE), 'src');
    const statusFor = async (host) => (await get('/', { headers: { host } })).status;
    for (const host of [
      'other.example',
      'localhost.example',
      'notlocalhost',
      '127.0.0.1.example',
      '192.0.2.1',
      'a@localhost',
    ]) {
      assert.equal(await statusFor(host), 403, host);
    }
    for (const host of ['localhost', 'LOCALHOST:80', 'blog.localhost:1', '127.0.0.1:4200', '[::1]:4200']) {
      assert.equal(await statusFor(host), 200, host);
    }
  });

  it('refuses a foreign Origin on the live-reload channel', async () => {
    const { url } = await served(new Project(SITE), 'src');
    const open = (options) => once(new WebSocket(`${url.replace('http', 'ws')}_brocsmith/live`, options), 'message');
    for (const origin of ['http://other.example', 'http://localhost:1', 'null'])
      await assert.rejects(open({ origin }), /403/);
    await assert.rejects(open({ origin: 'http://other.example', headers: { host: 'other.example' } }), /403/);
    assert.equal(JSON.parse((await open({ origin: new URL(url).origin }))[0]).reload, true);
  });

  it('answers a request for another protocol as if it had not asked', async () => {
    const { get } = await served(new Project({ 'src/a.txt': 'a' }), 'src');
    for (const upgrade of ['h2c', 'websocket']) {
      const { status, text } = await get('/a.txt', { headers: { connection: 'Upgrade', upgrade } });
      assert.deepEqual([status, text], [200, 'a']);
    }
  });

  it('outlives malformed requests', async () => {
    const { url, get } = await served(new Project(SITE), 'src');
    const upgrade =
      'GET /_brocsmith/live?path=%&version=x HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n';
    const texts = [
      'nonsense\r\n\r\n',
      'GET / HTTP/1.0\r\n\r\n',
      'GET * HTTP/1.1\r\nHost: localhost\r\n\r\n',
      `GET /${'a'.repeat(100_000)} HTTP/1.1\r\n\r\n`,
      'GET /docs?\xe9\xff HTTP/1.1\r\nHost: localhost\r\n\r\n',
      `${upgrade}\r\n`,
      `${upgrade}Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==\r\n\r\n\xff\xff\xff\xff`,
    ];
    for (const text of texts) {
      const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
      await new Promise((done) => socket.on('close', done).resume().end(text, 'latin1'));
    }
    assert.equal((await get('/')).status, 200);
  });

  it('names a port that is in use, and suggests --port', async () => {
    const project = new Project(SITE);
    const port = Number(new URL((await served(project, 'src')).url).port);
    const error = await failure(serve('src', { cwd: project.cwd, port }));
    assert.match(error.message, new RegExp(`Port ${port} is in use.*--port`));
  });

  it('checks its options', async () => {
    assert.match((await failure(serve('src', { prot: 1 }))).message, /Did you mean "port"/);
    assert.match((await failure(serve('src', { port: 70000 }))).message, /at most 65535/);
    assert.match((await failure(serve('src', { host: '' }))).message, /must not be empty/);
    assert.match((await failure(serve('src', { ssl: { key: 'a' } }))).message, /both "key" and "cert"/);
    assert.match((await failure(serve('src', { port: 0, ssl: { key: 'a', cert: 'b' } }))).message, /cannot be used/);
  });
});

describe('serve: stopping', () => {
  const ENTRY = JSON.stringify(import.meta.resolve('brocsmith'));

  it('leaves nothing that keeps the process alive', async () => {
    const project = new Project({
      ...SITE,
      'main.mjs': `import { metal, serve } from ${ENTRY};
        import { get } from 'node:http';
        const polled = metal('src', () => {}, { pollInterval: 5 });
        const server = await serve(polled, { port: 0, cacheDir: 'cache' });
        await new Promise((done) => get(server.url, (response) => response.resume().on('end', done)));
        await Promise.all([server.close(), server.close()]);
        await new Promise((done) => setTimeout(done, 50));
        console.log(process.getActiveResourcesInfo().filter((kind) => /FSEvent|TCP|Worker/.test(kind)).join());`,
    });
    assert.deepEqual(await project.node(['main.mjs']), { code: 0, stdout: '\n', stderr: '' });
  });

  it('closes during a build that never ends', async () => {
    const project = new Project(SITE);
    const stop = new AbortController();
    afterTest(() => stop.abort());
    const stuck = metal('src', () => new Promise(() => stop.abort(new Error('enough'))));
    await assert.rejects(serve(stuck, { cwd: project.cwd, port: 0, signal: stop.signal }), /enough/);
  });

  it('is not loaded by importing the package', async () => {
    const code = `await import(${ENTRY}); console.log(process.moduleLoadList.filter((name) => / (https?|_http_server)$/.test(name)).join())`;
    assert.equal((await new Project().node(['--input-type=module', '-e', code])).stdout, '\n');
  });
});
