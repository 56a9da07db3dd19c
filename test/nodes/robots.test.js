import assert from 'node:assert/strict';
import { permalinks, robots, sitemap } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';

const ROOT = 'https://example.com/blog/';
const moved = (about) => rendered({ url: ROOT, ...about }).pipe(permalinks);

describe('robots', () => {
  const build = (options, pages, url = 'https://example.com') =>
    site({ 'a.md': '', ...pages }).build(
      moved({ url }).pipe(sitemap, { destination: 'maps/é.xml' }).pipe(robots, options),
    );
  const text = async (...args) => (await build(...args)).files['robots.txt'];
  const ADDRESS = 'Sitemap: https://example.com/maps/%C3%A9.xml\n';

  it('lets everyone in and names the sitemap', async () => {
    assert.equal(await text(), `User-agent: *\nAllow: /\n\n${ADDRESS}`);
    const { files, warnings } = await build({}, {}, ROOT);
    assert.deepEqual([files['robots.txt'].split('\n').at(-2), warnings], [`Sitemap: ${ROOT}maps/%C3%A9.xml`, []]);
  });

  it("shuts out a preview, whatever the site's own file says", async () => {
    for (const disallow of [true, '/'])
      assert.equal(
        await text({ disallow }, { 'robots.txt': 'User-agent: A\nAllow: /' }),
        'User-agent: *\nDisallow: /\n',
      );
  });

  it('leaves no crawler a way into a preview', async () => {
    const agents = { A: { disallow: '/x' }, B: { allow: '/y' } };
    assert.equal(await text({ disallow: true, allow: '/z', agents }), 'User-agent: *\nDisallow: /\n');
    assert.equal(
      await text({ disallow: '/', agents }),
      'User-agent: *\nDisallow: /\n\nUser-agent: A\nDisallow: /\n\nUser-agent: B\nAllow: /y\nDisallow: /\n',
    );
  });

  it("keeps its groups apart from those of the site's own file", async () => {
    const own = 'User-agent: Shut\nDisallow: /\n\nuser-agent: Slow # note\nCrawl-delay: 5';
    const rules = 'Allow: /x/y\nDisallow: /x\n';
    assert.equal(
      await text({ disallow: '/x', allow: '/x/y', sitemap: false }, { 'robots.txt': own }),
      `${own}\nDisallow:\n\nUser-agent: *\n${rules}\nUser-agent: Slow\n${rules}`,
    );
  });

  it('writes rules, in which a path stays one path', async () => {
    assert.equal(
      await text({
        disallow: ['/é#\nAllow: /', '*.pdf$'],
        allow: '/a',
        agents: { SomeBot: { disallow: true } },
        sitemap: false,
      }),
      'User-agent: *\nAllow: /a\nDisallow: /%C3%A9%23%0AAllow:%20/\nDisallow: /*.pdf$\n\nUser-agent: SomeBot\nDisallow: /\n',
    );
    assert.throws(() => robots('src', { disallow: 'admin' }), /must start with \//);
    assert.throws(() => robots('src', { agents: { 'a\nb': {} } }), /"agents" must/);
  });

  it("adds to the site's own file only what that lacks", async () => {
    const own = 'User-agent: *\nDisallow: /x\n';
    assert.equal(await text({}, { 'robots.txt': own }), `${own}\n${ADDRESS}`);
    assert.equal(await text({}, { 'robots.txt': `${own}sitemap: /mine` }), `${own}sitemap: /mine`);
  });

  it('warns of rules that no crawler will find, and of a missing sitemap', async () => {
    const below = await build({ disallow: true }, {}, ROOT);
    assert.match(below.files['robots.txt'], /^Disallow: \/blog\/$/m);
    assert.match(below.warnings[0].message, /read only \/robots\.txt/);
    const early = await site({ 'a.md': '' }).build(moved().pipe(robots));
    assert.match(early.warnings[0].message, /Put robots after sitemap/);
  });
});
