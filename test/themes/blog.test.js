import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { blog } from 'brocsmith/themes';
import { plain } from '../support/pictures.js';
import { page } from '../support/project.js';
import { buildTheme } from '../support/themes.js';

const POSTS = {
  'src/posts/nets.md': page(
    { title: 'Nets', date: '2025-03-01', tags: ['Rope', 'Fish'], author: 'Keeper, The <keeper@example.net>' },
    'Mending takes *all* winter.\n\nThen it is spring.\n\n![Mesh](mesh.svg)',
  ),
  'src/posts/mesh.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>',
  'src/posts/knots.md': page(
    { title: 'Knots', date: '2026-01-05', tags: ['Rope'], authors: ['Mate', { name: 'Cook' }] },
    'Tie.',
  ),
  'src/posts/fog.md': page({ title: 'Fog', date: '2026-02-01', description: 'Grey.', author: 'Mate' }, 'Thick.'),
  'src/posts/loose.md': page({ author: 'First Hand, Second Hand' }, '# Loose'),
  'src/posts/plan.md': page({ title: 'Plan', date: '2026-03-01', draft: true }, 'Not yet.'),
  'src/posts/later.md': page({ title: 'Later', date: '2999-01-01' }, 'Not now.'),
  'src/authors/mate.md': '# The mate\n\nKeeps the log.',
};

const many = (count, meta) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`src/blog/${at}.md`, page({ date: '2026-01-01', ...meta(at) }, 'A.')]),
  );

describe('the blog theme', () => {
  describe('with nothing but posts', () => {
    let site;
    before(async () => {
      const hidden = ['src/.env', 'src/.trash/old.md', 'src/posts/.notes.md', 'public/.secret', 'theme/public/.secret'];
      const needed = { 'public/.well-known/security.txt': 'Contact', 'src/.htaccess': 'Options' };
      site = await buildTheme(blog, {
        ...POSTS,
        ...needed,
        ...Object.fromEntries(hidden.map((path) => [path, 'Mine'])),
      });
    });

    it('lists them on the home page, each with its description or else its first paragraph', () => {
      assert.deepEqual(site.said, []);
      assert.deepEqual(site.all('index.html', 'h1, .post-title'), ['Harbour', 'Fog', 'Knots', 'Nets', 'Loose']);
      assert.deepEqual(site.all('index.html', '.post-title + *'), ['Grey.', 'Tie.', 'Mending takes all winter.']);
      assert.deepEqual(site.all('posts/nets/index.html', '[name=description]', 'content'), [
        'Mending takes all winter.',
      ]);
    });

    it('gives each author a page, and publishes no address there', () => {
      assert.deepEqual(site.all('posts/knots/index.html', '[rel=author]', 'href'), [
        '/authors/mate/',
        '/authors/cook/',
      ]);
      assert.deepEqual(site.all('authors/mate/index.html', 'h1, .prose p, .post-title'), [
        'The mate',
        'Keeps the log.',
        'Fog',
        'Knots',
      ]);
      assert.deepEqual(site.all('posts/nets/index.html', '.byline'), ['by Keeper, The']);
      assert.deepEqual(site.all('posts/loose/index.html', '[rel=author]'), ['First Hand', 'Second Hand']);
      assert.doesNotMatch(site.files['posts/nets/index.html'], /keeper@/);
    });

    it('has an archive by year, and related posts', () => {
      const years = ['2026', 'Fog', 'Knots', '2025', 'Nets', 'Without a date', 'Loose'];
      assert.deepEqual(site.all('archive/index.html', 'main :is(h2, a)'), years);
      assert.deepEqual(site.all('posts/knots/index.html', '.related a'), ['Nets']);
      assert.deepEqual(site.all('posts/fog/index.html', '.related'), []);
    });

    it('publishes no hidden file but those that a host needs', () => {
      const hidden = Object.keys(site.files).filter((path) => /(^|\/)\.|old|notes|plan|later/.test(path));
      assert.deepEqual(hidden, ['.htaccess', '.well-known/security.txt']);
    });
  });

  it('builds without a warning before there is any page', async () => {
    const { all, said } = await buildTheme(blog, { 'src/.gitkeep': '' });
    assert.deepEqual([said, all('index.html', '.post-list')], [[], ['Nothing here yet.']]);
  });

  it('builds without a warning while all pages are to be posts, and there is only a README', async () => {
    assert.deepEqual((await buildTheme(blog, { 'src/README.md': '# Home' }, { posts: '.' })).said, []);
  });

  it('marks drafts and scheduled posts in development, and shows whole posts if asked', async () => {
    const { all, said } = await buildTheme(blog, POSTS, { env: 'development', wholePosts: true });
    assert.deepEqual(said, []);
    assert.deepEqual(all('index.html', '.status'), ['Scheduled', 'Draft']);
    assert.deepEqual(all('posts/plan/index.html', '.status'), ['Draft']);
    assert.ok(all('index.html', '.whole-post p').includes('Then it is spring.'));
    assert.deepEqual(all('index.html', '.whole-post img', 'src'), ['/posts/mesh.svg']);
  });

  it('leaves out each feature that is switched off, and every link to it', async () => {
    const off = 'search sitemap images tags authors archive related feed'.split(' ').map((name) => [name, false]);
    const menu = [{ title: 'Start', url: '/posts/nets.md' }];
    const { files, all, said } = await buildTheme(blog, POSTS, {
      ...Object.fromEntries(off),
      menu,
      logo: '/posts/mesh.svg',
    });
    assert.deepEqual(said, []);
    const others = Object.keys(files).filter((path) => !/^(posts|assets)\//.test(path));
    assert.deepEqual(others, ['404.html', 'authors/mate/index.html', 'icon.svg', 'index.html', 'robots.txt']);
    assert.deepEqual(all('posts/knots/index.html', '.byline, .related, .tags'), ['by Mate, Cook']);
    assert.deepEqual(all('index.html', '.site-menu a', 'href'), ['/posts/nets/']);
    assert.match(all('index.html', '.brand img', 'src')[0], /^\/posts\/mesh\./);
  });

  it('shows a window of page numbers, and keeps the page of a tag apart from all other tags', async () => {
    const files = { ...many(32, (at) => ({ tags: [`t${at}`] })), 'src/index.md': '# Mine' };
    const { all, said } = await buildTheme(blog, files, { postsPerPage: 1, search: false, env: 'development' });
    assert.deepEqual(said, []);
    assert.deepEqual(all('index.html', '.site-menu a'), ['Posts']);
    assert.equal(all('blog/page/16/index.html', '.pagination li').join(' '), '1 … 14 15 16 17 18 … 32');
    assert.equal(all('blog/index.html', '.pagination li').join(' '), '1 2 3 4 5 … 32');
    assert.equal(all('blog/page/4/index.html', '.pagination li').join(' '), '1 2 3 4 5 6 … 32');
    assert.deepEqual(all('tags/t7/index.html', 'a[href^="/tags/t"]'), []);
    assert.equal(all('tags/index.html', 'a[href^="/tags/t"]').length, 32);
  });

  it("names a made picture in sharing tags and the feed, never the camera's file or an SVG", async () => {
    const { files, all } = await buildTheme(
      blog,
      {
        'src/blog/photo.md': page({ date: '2026-01-01', image: 'big.jpg' }, '![Big](big.jpg)'),
        'src/blog/big.jpg': await plain(2100, 20).jpeg().toBuffer(),
        'src/blog/drawn.md': page({ date: '2026-01-02', image: 'mesh.svg' }),
        'src/blog/mesh.svg': POSTS['src/posts/mesh.svg'],
        'src/blog/bare.md': '# Bare',
      },
      { cards: { pattern: 'blog/*/*' }, env: 'development' },
    );
    const shared = ['photo', 'drawn', 'bare'].flatMap((name) =>
      all(`blog/${name}/index.html`, '[property="og:image"]', 'content'),
    );
    assert.match(shared.join(' '), /^\S+big-\d+w\.jpg \S+\.png \S+cards\/\S+\.png$/);
    assert.doesNotMatch(files['rss.xml'], /big\.jpg|mesh\.svg["<]/);
    assert.equal(files['blog/big.jpg'], undefined);
  });

  it('warns of nothing with a drawing but no post, or with cards but no photo', async () => {
    const { said } = await buildTheme(blog, { 'src/blog/map.svg': '<svg/>' }, { cards: true, env: 'development' });
    assert.deepEqual(said, []);
  });

  it("runs a user's nodes at each stage, and can be piped further", async () => {
    const add = (pattern, word) => (input) =>
      metal(input, (_, ctx) => ctx.each(pattern, ({ text }) => ({ text: `${text}\n\n${word}` })));
    const stages = {
      beforeMarkdown: add('**/*.md', '*one*'),
      beforeLayouts: add('about/index.html', '*two*'),
      afterLayouts: add('about/index.html', '<a href="/about.md">three</a>'),
    };
    const piped = (options) => blog(options).pipe(add('about/*', 'four'));
    const { files } = await buildTheme(piped, { 'src/about.md': 'Us.' }, { stages, env: 'development' });
    assert.match(
      files['about/index.html'],
      /<em>one<\/em>.*\*two\*.*<\/html>\s*<a href="\/about\/">three<\/a>\s*four$/s,
    );
  });

  for (const [options, message] of [
    [{ titel: 'A' }, /no option "titel". Did you mean "title"/],
    [{ url: 'example.org' }, /"url" must be a full address/],
    [{ accent: 'bleu' }, /"accent" must be a colour/],
    [{ accent: 'red;}p{' }, /"accent" must be a colour/],
    [{ accent: { light: 'red' } }, /"accent" must be a colour/],
    [{ languages: [] }, /at least one/],
    [{ languages: ['German'] }, /needs a code/],
    [{ menu: [{ title: 'A' }] }, /needs a title and a url/],
    [{ postsPerPage: 0 }, /1 or more/],
    [{ stages: { beforeLayout: () => {} } }, /Did you mean "beforeLayouts"/],
    [{ host: 'netlfy' }, /"netlify"/],
  ])
    it(`refuses ${JSON.stringify(options)}`, () => assert.throws(() => blog(options), message));
});
