import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { data, remote } from 'brocsmith/nodes';
import { afterTest, failure, Project } from '../support/project.js';

/** A server on loopback. Each of `replies` is `[status, headers, body]` or a function; the last one is repeated. */
async function listen(...replies) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ ...request.headers, url: request.url, time: Date.now() });
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    if (typeof reply === 'function') reply(response);
    else response.writeHead(reply[0], reply[1]).end(reply[2]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  afterTest(close);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}

const CACHED = { cacheDir: 'cache' };

describe('remote', () => {
  for (const [header, condition, value] of [
    ['etag', 'if-none-match', '"v1"'],
    ['last-modified', 'if-modified-since', 'Wed, 04 Mar 2026 10:00:00 GMT'],
  ]) {
    it(`feeds data, and asks again with ${condition} in a new builder`, async () => {
      const { url, requests } = await listen([200, { [header]: value }, '{ "n": 1 }'], [304], [200, {}, '{ "n": 2 }']);
      const project = new Project();
      const site = () => data([], { directory: remote(`${url}/repo`, { path: 'stars.json' }) });
      for (const n of [1, 1, 2]) assert.equal((await project.build(site(), CACHED)).data.data.stars.n, n);
      assert.deepEqual(
        requests.map((request) => request[condition]),
        [undefined, value, value],
      );
    });
  }

  it("goes by the answer's type and charset", async () => {
    const latin = (text) => Buffer.from(text, 'latin1');
    for (const [name, type, body, expected] of [
      ['quay', 'application/vnd.api+json', '[1]', { 'quay.json': '[1]' }],
      ['export.php?as=csv', 'text/csv; charset="windows-1251"', latin('\xec\xe8\xf0'), { 'export.csv': 'мир' }],
      ['a.txt', 'text/plain; charset=ISO-8859-1', latin('5 \x80'), { 'a.txt': '5 €' }],
      ['a.txt', 'text/plain; charset=ISO-8859-1', 'café', { 'a.txt': 'café' }],
      ['a.json', 'application/json; charset=utf-16le', Buffer.from('"é"', 'utf16le'), { 'a.json': '"é"' }],
      ['a.json', 'text/html', '{}', { 'a.json': '{}' }],
    ]) {
      const { url } = await listen([200, { 'content-type': type }, body]);
      const { files, warnings } = await new Project().build(remote(`${url}/${name}`));
      assert.deepEqual([{ ...files }, warnings], [expected, []]);
    }
  });

  it('follows a redirect that is written in UTF-8', async () => {
    const { url, requests } = await listen([302, { location: Buffer.from('/é').toString('latin1') }], [200, {}, 'a']);
    await new Project().build(remote(`${url}/a.txt`));
    assert.equal(requests[1].url, '/%C3%A9');
  });

  it('lets no empty, cut-off, rate-limited or sign-in answer replace a good one', async () => {
    const [good, html] = ['a: [1]\nb: [2]\n', { 'content-type': 'text/html' }];
    const limit = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': Math.round(Date.now() / 1000) + 600 };
    const closing = (response) => response.socket.end('HTTP/1.0 200 OK\r\n\r\na: [1]\n');
    const toSignIn = (response) =>
      response.req.url === '/login'
        ? response.writeHead(200, html).end('<html>')
        : response.writeHead(302, { location: '/login' }).end();
    const cases = [
      ['a.csv', [204], /is empty/],
      ['a.md', [200, {}, '\n'], /is empty/],
      ['a.csv', closing, /breaks off/],
      ['a.yaml', [200, {}, 'a: [1'], /syntax error/],
      ['a.csv', [403, limit], /limit of requests.* pause of (59\d|60\d) s/],
      ['a.csv', [200, html, '<form>'], /web page/],
      ['a.xml', [200, html, '<!-- c -->\n<!DOCTYPE html>'], /web page/],
      ['notes', [200, html, '<html>'], /web page/],
      ['a.html', toSignIn, /signing in/],
    ];
    await Promise.all(
      cases.map(async ([name, reply, why]) => {
        const { url } = await listen([200, {}, good], reply);
        const project = new Project();
        await project.build(remote(`${url}/${name}`), CACHED);
        const { files, warnings } = await project.build(remote(`${url}/${name}`), CACHED);
        assert.equal(files[name], good);
        assert.match(warnings[0].message, why);
      }),
    );
  });

  it('does not ask within maxAge', async () => {
    const { url, requests } = await listen([200, {}, Buffer.from([0, 255])]);
    const project = new Project();
    for (const maxAge of [60_000, 60_000, 0]) {
      const result = await project.build(remote(`${url}/a%20b.bin?x`, { maxAge }), CACHED);
      assert.deepEqual([...result.bytes('a b.bin')], [0, 255]);
    }
    assert.equal(requests.length, 2);
  });

  it('falls back on the last good answer in a new process, and shows no secret anywhere', async () => {
    const { url, requests, close } = await listen([200, {}, '"good"']);
    const project = new Project({
      'Brocfile.mjs': `import { remote } from 'brocsmith/nodes';
        export default remote(process.env.ADDRESS, { headers: { 'X-Key': process.env.KEY, Unset: undefined } });`,
    });
    const env = {
      ADDRESS: `${url.replace('//', '//SECRETuser:SECRET%40word@')}/a.json?k=SECRETquery`,
      KEY: 'SECRETkey\n',
    };
    const runs = [await project.cli(['build'], env)];
    assert.deepEqual(
      [requests[0].authorization, requests[0]['x-key'], requests[0].url],
      [`Basic ${btoa('SECRETuser:SECRET@word')}`, 'SECRETkey', '/a.json?k=SECRETquery'],
    );
    close();
    project.write({ dist: null });
    for (const args of [['build'], ['graph'], ['build', '--no-cache']]) runs.push(await project.cli(args, env));
    assert.deepEqual([runs.map(({ code }) => code), project.read('dist/a.json')], [[0, 0, 0, 1], '"good"']);
    assert.match(runs[1].stderr, /Could not read http:\/\/127.0.0.1:\d+\/a.json\..*last good answer/s);
    assert.match(runs[3].stderr, /no earlier answer/);
    const everything = JSON.stringify([runs, project.contents('.brocsmith', 'latin1')]);
    assert.ok(!everything.includes('SECRET') && !everything.includes(btoa('SECRETuser:SECRET@word')));
  });

  it('sends headers through a redirect only within the origin', async () => {
    const other = await listen([200, {}, 'there']);
    const home = await listen([302, { location: '/b' }], [307, { location: `${other.url}/c` }]);
    const node = remote(`${home.url.replace('//', '//u:p@')}/a.txt`, { headers: { 'X-Key': 'k' } });
    assert.equal((await new Project().build(node)).files['a.txt'], 'there');
    assert.deepEqual(
      [...home.requests, ...other.requests].map((request) => [request['x-key'], 'authorization' in request]),
      [
        ['k', true],
        ['k', true],
        [undefined, false],
      ],
    );
  });

  it('waits out a short Retry-After, and keeps away for a long one', async () => {
    const { url, requests } = await listen(
      [429, { 'retry-after': '1' }],
      [200, {}, 'a'],
      [503, { 'retry-after': '600' }],
    );
    const project = new Project();
    const build = () => project.build(remote(`${url}/a.txt`), CACHED);
    assert.deepEqual((await build()).warnings, []);
    assert.ok(requests[1].time - requests[0].time >= 990);
    for (const message of [/HTTP 503\. It asks for a pause of 600 s/, /not to be asked before/]) {
      const { files, warnings } = await build();
      assert.equal(files['a.txt'], 'a');
      assert.match(warnings[0].message, message);
    }
    assert.equal(requests.length, 3);
  });

  for (const [fault, reply] of [
    [/timed out after 80 ms/, (response) => response.write('[')],
    [
      /terminated|fetch failed/,
      (response) => response.writeHead(200, { 'content-length': 9 }).write('[', () => response.destroy()),
    ],
    [/HTTP 500/, [500]],
    [/web page/, [200, {}, '<!DOCTYPE html>']],
    [/not JSON/, [200, {}, '{ "cut']],
  ]) {
    it(`keeps the last good answer when ${fault.source}`, async () => {
      const { url } = await listen([200, {}, '[1]'], reply);
      const project = new Project();
      await project.build(remote(`${url}/a.json`), CACHED);
      const timeout = fault.source.includes('timed') ? 80 : undefined;
      const { files, warnings } = await project.build(remote(`${url}/a.json`, { timeout }), CACHED);
      assert.equal(files['a.json'], '[1]');
      assert.match(warnings[0].message, fault);
    });
  }

  for (const [fault, reply] of [
    [/HTTP 404\. Check the URL/, [404]],
    [/over 100 bytes/, [200, { 'content-encoding': 'gzip' }, gzipSync(' '.repeat(10_000))]],
    [/more than 10 times/, [302, { location: '/a.txt?k=SECRET' }]],
    [/no web address/, [302, { location: 'data:,SECRET' }]],
  ]) {
    it(`fails, even with an earlier answer, on ${fault.source}`, async () => {
      const { url } = await listen([200, {}, 'a'], reply);
      const builder = new Project().builder(remote(`${url}/a.txt?k=SECRET`, { maxSize: 100 }));
      await builder.build();
      const error = await failure(builder.build());
      assert.match(error.reason, fault);
      assert.doesNotMatch(inspect(error), /SECRET/);
    });
  }

  it('refuses a wrong call without quoting it', () => {
    const url = 'http://127.0.0.1/a.txt';
    for (const args of [
      ['//SECRET@127.0.0.1'],
      ['http://127.0.0.1/?SECRET'],
      [url, 'SECRET'],
      [url, { headers: 'Key: SECRET' }],
      [url, { headers: { 'Key: SECRET': '' } }],
      [url, { headers: { Key: 'SECRET\nmore' } }],
      [url, { headers: { Key: ['SECRET'] } }],
    ])
      assert.throws(
        () => remote(...args),
        (error) => error.node === 'remote' && !error.message.includes('SECRET'),
      );
  });
});
