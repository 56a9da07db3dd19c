import assert from 'node:assert/strict';
import { buildTree, metal } from 'brocsmith';
import { checkLinks, fingerprint, hosting, permalinks, redirects } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';
import { failure, page } from '../support/project.js';

const PAGES = {
  'new.md': page(
    { aliases: ['/old/', '/café (1)*.html'] },
    '<link rel="stylesheet" href="/a.css"><script src="/b.js"></script>',
  ),
  'a.css': 'p {}',
  'b.js': '1',
  'report.2026010112.pdf': '',
};
const FOR_GOOD = 'Cache-Control: public, max-age=31536000, immutable';
const unhashed = (text) => text.replace(/\.[\da-f]{10}\./g, '.HASH.');
const finished = (about) => rendered(about).pipe(permalinks).pipe(fingerprint);
const build = (host, more, about) => site({ ...PAGES, ...more }).build(finished(about).pipe(hosting, { host }));
const messages = ({ warnings }) => warnings.map(({ message }) => message);
const numbered = (length, make) => Array.from({ length }, (_, at) => make(at));

describe('hosting', () => {
  it("writes Netlify's rules before the site's own", async () => {
    const { files, warnings } = await build('netlify', {
      _redirects: '\ufeff# Mine\r\n/* /new/ 200',
      _headers: '/*\n  X-Frame-Options: DENY\n/*.js\n  cache-control: no-store\n',
    });
    assert.equal(files._redirects, '/caf%C3%A9%20(1)%2A.html /new/ 301!\n/old/ /new/ 301!\n\n# Mine\n/* /new/ 200\n');
    assert.equal(
      unhashed(files._headers),
      `/a.HASH.css\n  ${FOR_GOOD}\n\n/*\n  X-Frame-Options: DENY\n/*.js\n  cache-control: no-store\n`,
    );
    assert.deepEqual(warnings, []);
  });

  it('gives the same with and without redirects before it, and takes its other key', async () => {
    const project = site({ ...PAGES, 'other.md': page({ was: '/before/' }, '[Old](/old/)') });
    const built = async (input) =>
      (await project.build(input.pipe(hosting, { host: 'netlify' }).pipe(checkLinks, { strict: true }))).files;
    assert.deepEqual({ ...(await built(finished().pipe(redirects))) }, { ...(await built(finished())) });
    assert.match(
      (await built(finished().pipe(redirects, { key: 'was' })))._redirects,
      /^\/before\/ \/other\/.*^\/old\//ms,
    );
  });

  it("lets the site's own rule for the same URL hold", async () => {
    const { files } = await build('netlify', { _redirects: '/old /elsewhere 302' });
    assert.deepEqual(
      [files._redirects.match(/^\/old.*/gm), 'old/index.html' in files],
      [['/old /elsewhere 302'], false],
    );
  });

  it('writes no rule that a host could match against its own target', async () => {
    const project = site({ 'a.md': page({ aliases: ['/a/'] }), 'b/index.md': page({ aliases: ['/b.html'] }) });
    const { files } = await project.build(rendered().pipe(hosting, { host: 'netlify' }));
    assert.deepEqual([files._redirects, 'a/index.html' in files], ['/b.html /b/ 301!\n', true]);
  });

  it('writes both forms of a folder for Cloudflare', async () => {
    const { files } = await build('cloudflare');
    assert.equal(files._redirects, '/caf%C3%A9%20(1)%2A.html /new/ 301\n/old/ /new/ 301\n/old /new/ 301\n');
    assert.equal(unhashed(files._headers), `/a.HASH.css\n  ${FOR_GOOD}\n/b.HASH.js\n  ${FOR_GOOD}\n`);
  });

  it("keeps within Cloudflare's limits, and never caches a plain file for good", async () => {
    const pictures = [...numbered(120, (at) => `img/${at}.png`), ...numbered(120, (at) => `mixed/${at}.png`), 'z.css'];
    const input = metal([], (files, ctx) => {
      for (const path of [...pictures, 'mixed/plain.png']) files[path] = '';
      files._redirects = numbered(1990, (at) => `/mine/${at} /`).join('\n');
      const html = pictures.map((path) => `<img src="/${path}">`).join('');
      ctx.write('index.html', html, { aliases: numbered(12, (at) => `/old/${at}`) });
    });
    const result = await buildTree(input.pipe(fingerprint).pipe(hosting, { host: 'cloudflare' }));
    const urls = result.files._headers.match(/^\/.*/gm);
    assert.deepEqual([result.files._redirects.match(/^\//gm).length, urls.length], [2000, 100]);
    assert.deepEqual(
      urls.filter((url) => url.includes('*')),
      ['/*.css', '/img/*.png'],
    );
    assert.ok('old/9/index.html' in result.files);
    assert.match(messages(result).join('\n'), /no rule for 2 of 12 aliases.*takes 122 rules/s);
  });

  it("refuses the site's own rules past a limit", async () => {
    const { reason, path } = await failure(
      build('cloudflare', { _redirects: numbered(101, (at) => `/${at}/* /`).join('\n') }),
    );
    assert.deepEqual(
      [path, reason],
      ['src/_redirects', 'The host takes at most 100 rules with a wildcard, and _redirects has 101.'],
    );
  });

  it('merges into vercel.json', async () => {
    const own = {
      cleanUrls: true,
      redirects: [{ source: '/:all*', destination: '/' }],
      headers: [{ source: '/(.*)' }],
    };
    const { files } = await build('vercel', { 'vercel.json': JSON.stringify(own) });
    const { cleanUrls, redirects, headers } = JSON.parse(unhashed(files['vercel.json']));
    assert.deepEqual(redirects, [
      ...['/caf%C3%A9%20\\(1\\)%2A.html', '/old/', '/old'].map((source) => ({
        source,
        destination: '/new/',
        statusCode: 301,
      })),
      ...own.redirects,
    ]);
    assert.deepEqual([cleanUrls, headers.map(({ source }) => source)], [true, ['/a.HASH.css', '/b.HASH.js', '/(.*)']]);
    assert.deepEqual(
      headers[0].headers.map(({ key, value }) => `${key}: ${value}`),
      [FOR_GOOD],
    );
    const { path, line } = await failure(build('vercel', { 'vercel.json': '{\n,}' }));
    assert.deepEqual([path, line], ['src/vercel.json', 2]);
  });

  it("keeps within Vercel's limit of routes", async () => {
    const result = await build('vercel', { 'vercel.json': JSON.stringify({ rewrites: numbered(2045, () => ({})) }) });
    const { redirects, headers } = JSON.parse(result.files['vercel.json']);
    assert.deepEqual([redirects.length, headers.length, result.warnings.length], [1, 2, 1]);
  });

  it('writes .nojekyll and small pages for GitHub, which reads no rules', async () => {
    const result = await build('github', { _redirects: '/a /b' }, { url: 'https://example.com/repo/' });
    assert.deepEqual([result.files['.nojekyll'], result.files._redirects], ['', '/a /b']);
    assert.match(result.files['old/index.html'], /url=\.\.\/new\//);
    assert.deepEqual(messages(result), ['The host github does not read _redirects, so its rules will not hold there.']);
  });

  it('writes the sub-path, and says where the rules belong', async () => {
    const result = await build('netlify', {}, { url: 'https://example.com/blog/' });
    assert.match(result.files._redirects, /^\/blog\/old\/ \/blog\/new\/ 301!$/m);
    assert.match(messages(result).join(), /only at its root/);
  });

  it('needs a host that it knows', () => {
    assert.throws(() => hosting([]), /"host" is needed: one of netlify, cloudflare, vercel, github/);
    assert.throws(() => hosting([], { host: 'Netlify' }), /"netlify"/);
  });
});
