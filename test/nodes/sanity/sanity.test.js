import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { merge } from 'brocsmith';
import { data, layouts, markdown, sanity } from 'brocsmith/nodes';
import { block, Cms, pageDocument, reply } from '../../support/cms.js';
import { failure, Project, processed } from '../../support/project.js';

const TOKEN = 'sk-not-a-real-token';
const author = (name) => ({ _id: name, _type: 'author', discoverable: true, name });
const status = (code, message) => (response) => reply(response, code, { error: 'Refused', message });
const build = (cms, options) => new Project().build(cms.node(options));

describe('sanity', () => {
  it('makes files of pages and data of the rest, beside local data', async () => {
    const cms = await Cms.start([
      pageDocument('posts/café #1', { portableTextBody: [block('Hello')] }),
      pageDocument('home', { slug: { current: '/' } }),
      pageDocument('hidden', { discoverable: false }),
      author('bo'),
      author('al'),
      { _id: 'odd', _type: '__proto__', discoverable: true },
    ]);
    const built = await new Project({ 'lib/data/local.json': '1' }).build(cms.node().pipe(data));
    assert.deepEqual({ ...built.files }, { 'index.md': '', 'posts/café #1.md': 'Hello\n' });
    assert.deepEqual({ ...built.meta['index.md'] }, pageDocument('home', { slug: { current: '/' } }));
    assert.deepEqual(built.data.data.author, [author('al'), author('bo')]);
    assert.deepEqual(Object.keys(built.data.data).sort(), ['__proto__', 'author', 'local']);
  });

  it('pages through a query that declares functions', async () => {
    const cms = await Cms.start(['al', 'bo', 'cy'].map(author));
    const query = `// a; b
      fn my::card($it) = $it{ name, "end": "\\";" }; // c;
      fn my::id($it) = $it{ _id };
      *[name != ";"]{ _id, _type, "card": my::card(@) } | order(card.name desc)`;
    const built = await build(cms, { query, perRequest: 2 });
    assert.deepEqual(
      built.data.data.author.map(({ card }) => card.name + card.end),
      ['cy";', 'bo";', 'al";'],
    );
  });

  it('converts Portable Text and images at any depth', async () => {
    const image = { asset: { _ref: 'image-abc-800x600-jpg' } };
    const file = { asset: { _ref: 'file-abc-pdf' } };
    const sections = [{ text: { portableTextBody: [block([['Deep', 'em']])] }, image, file, none: { asset: null } }];
    const cms = await Cms.start([pageDocument('a', { sections })]);
    const imageURL = `${cms.url}/images/abc123/test/abc-800x600.jpg`;
    assert.deepEqual((await build(cms)).meta['a.md'].sections, [
      { text: { portableTextBody: '*Deep*' }, image: { ...image, imageURL }, file, none: { asset: null } },
    ]);
  });

  it('asks for published documents, with the token', async () => {
    const cms = await Cms.start([pageDocument('a'), pageDocument('b', { _id: 'drafts.b' })]);
    assert.deepEqual(Object.keys((await build(cms, { token: `${TOKEN}\n`, perspective: undefined })).files), ['a.md']);
    const [{ path, perspective, authorization }] = cms.requests;
    assert.deepEqual(
      [path, perspective, authorization],
      ['/v2025-02-19/data/query/test', 'published', `Bearer ${TOKEN}`],
    );
    assert.deepEqual(Object.keys((await build(cms, { perspective: 'raw' })).files), ['a.md', 'b.md']);
  });

  for (const [count, requests] of [
    [25, 3],
    [20, 3],
    [9, 1],
  ]) {
    it(`fetches ${count} documents in pages of 10`, async () => {
      const cms = await Cms.start(Array.from({ length: count }, (_, index) => pageDocument(`p${count - index}`)));
      assert.equal(Object.keys((await build(cms, { perRequest: 10 })).files).length, count);
      assert.equal(cms.requests.length, requests);
    });
  }

  it('keeps the order, slice, projection and parameters of a query across pages', async () => {
    const cms = await Cms.start(['c', 'a', 'e', 'b', 'd'].map(author));
    const query = '*[name != $skip] | order(name desc) [0...3] { _id, _type } // the last three';
    const built = await build(cms, { query, params: { skip: 'd' }, perRequest: 2 });
    assert.deepEqual(
      built.data.data.author,
      ['e', 'c', 'b'].map((_id) => ({ _id, _type: 'author' })),
    );
  });

  it('redoes only what used a changed document', async () => {
    const cms = await Cms.start([
      pageDocument('a'),
      pageDocument('b'),
      pageDocument('team', { layout: 'team' }),
      author('al'),
    ]);
    const project = new Project({
      'layouts/page.hbs': '{{{contents}}}',
      'layouts/team.hbs': '{{data.author.[0].name}}',
    });
    const builder = project.builder(cms.node().pipe(markdown).pipe(layouts, { default: 'page' }));
    const downstream = async () => {
      const { markdown = 0, layouts = 0 } = processed(await builder.build());
      return [markdown, layouts];
    };
    assert.deepEqual(await downstream(), [3, 3]);
    assert.deepEqual(await downstream(), [0, 0]);
    cms.documents[0].portableTextBody = [block('New')];
    assert.deepEqual(await downstream(), [1, 1]);
    cms.documents[3].name = 'Al';
    assert.deepEqual(await downstream(), [0, 1]);
  });

  describe('when the service fails', () => {
    const cutOff = (response) => {
      response.writeHead(200, { 'content-type': 'application/json', 'content-length': 999 });
      response.write('{"result":[', () => response.destroy());
    };

    it('tries again after 429, 502, 503 and a dropped connection', async () => {
      const cms = await Cms.start([pageDocument('a')]);
      cms.faults = [status(429), status(502), status(503), (response) => response.destroy(), cutOff];
      assert.deepEqual(Object.keys((await build(cms)).files), ['a.md']);
      assert.equal(cms.requests.length, 6);
    });

    for (const [what, fault, reason] of [
      ['401', status(401, 'Session not found'), /abc123\/test\. HTTP 401: .*Session not found\. Check the token/],
      ['429 that lasts', status(429, 'Slow down'), /HTTP 429: .*Slow down/],
      ['connections that keep dropping', (response) => response.destroy(), /Could not read.*closed/],
      ['an answer that is cut off', cutOff, /Could not read/],
      ['an answer that is no JSON', (response) => response.end('<h1>Sign in</h1>'), /Could not read/],
      ['an answer without a result', (response) => reply(response, 200, {}), /not a list of documents/],
      ['no answer in time', () => {}, /Could not read.*timed out/i],
    ]) {
      it(`fails on ${what}, on a later page too, and keeps the output`, async () => {
        const cms = await Cms.start([pageDocument('a'), pageDocument('b'), pageDocument('c')]);
        const project = new Project();
        await project.build(cms.node(), { outputPath: 'dist' });
        cms.faults = [(_, answer) => answer(), fault, fault];
        const node = cms.node({ perRequest: 2, maxRetries: 1, timeout: what.includes('time') ? 300 : undefined });
        assert.match((await failure(project.build(node, { outputPath: 'dist' }))).reason, reason);
        assert.deepEqual(Object.keys(project.contents()), ['a.md', 'b.md', 'c.md']);
      });
    }

    it('does not wait for ever on an answer that is cut off over node:http, as behind a proxy', async () => {
      const cms = await Cms.start([pageDocument('a')]);
      cms.faults = [cutOff];
      const error = await failure(build(cms, { client: { fetch: false }, timeout: 300, maxRetries: 0 }));
      assert.match(error.reason, /Could not read/);
    });

    it('fails on an empty result, unless that is allowed', async () => {
      const cms = await Cms.start([]);
      assert.match((await failure(build(cms))).reason, /finds nothing.*without a token.*allowEmpty/);
      assert.deepEqual(Object.keys((await build(cms, { allowEmpty: true })).files), []);
    });

    it('keeps the token out of messages, the cache and the output', async () => {
      const cms = await Cms.start([pageDocument('a')]);
      const project = new Project({ 'src/b.md': 'B' });
      const run = () =>
        project.build(merge([cms.node({ token: TOKEN }), 'src']).pipe(markdown), {
          outputPath: 'dist',
          cacheDir: 'cache',
        });
      await run();
      const written = project.contents('.', 'latin1');
      assert.ok(Object.keys(written).some((path) => path.startsWith('cache/')));
      assert.ok(!JSON.stringify(written).includes(TOKEN));
      cms.faults = [status(401, `Bad token ${TOKEN}`)];
      const error = await failure(run());
      assert.match(error.reason, /Bad token \[hidden\]/);
      assert.ok(!inspect(error, { depth: 20, showHidden: true }).includes(TOKEN));
      assert.throws(
        () => cms.node({ token: [TOKEN] }),
        ({ message }) => /"token" must be/.test(message) && !message.includes(TOKEN),
      );
    });
  });

  describe('bad input', () => {
    for (const slug of ['../out', 'a/../../out', 'a\\..\\out', 'C:/out', '//out', 'a//b', 'a\0b', '..']) {
      it(`refuses the slug ${JSON.stringify(slug)}`, async () => {
        const cms = await Cms.start([pageDocument('a', { slug: { current: slug } })]);
        assert.match((await failure(build(cms))).reason, /The document a .*not a path within the site/);
      });
    }

    for (const [what, documents, query, reason] of [
      ['a page without a slug', [pageDocument('a', { slug: null })], undefined, /document a .*no slug\.current/],
      [
        'two pages with one slug',
        [pageDocument('a'), pageDocument('a', { _id: 'b' })],
        undefined,
        /document b .*same slug as a/,
      ],
      [
        'a broken image',
        [pageDocument('a', { image: { asset: { _ref: 'image-x' } } })],
        undefined,
        /document a .*image-x/,
      ],
      ['a projection without _id', [author('a')], '*{ name }', /no _id or _type/],
      ['a query for one document', [author('a')], '*[0]', /must be like/],
      ['a broken query', [author('a')], '*[', /HTTP 400.*Check the query/],
    ]) {
      it(`reports ${what}`, async () => {
        assert.match((await failure(build(await Cms.start(documents), { query }))).reason, reason);
      });
    }

    it('refuses wrong options before any request', () => {
      const cms = new Cms([]);
      assert.throws(() => sanity({ dataset: 'test' }), /"projectId" is missing/);
      assert.throws(() => sanity({ projectId: 'abc123' }), /"dataset" is missing/);
      assert.throws(() => merge(['src']).pipe(sanity, {}), /takes no input/);
      assert.throws(() => cms.node({ querry: '*' }), /Did you mean "query"/);
      assert.throws(() => cms.node({ perRequest: 0 }), /from 1 up/);
      assert.throws(() => cms.node({ serializers: { types: { code: 'x' } } }), /"code" must be a function/);
    });
  });
});
