import assert from 'node:assert/strict';
import { merge, source } from 'brocsmith';
import { data, drafts, frontMatter, layouts, links, markdown, metadata, pagesFromData } from 'brocsmith/nodes';
import { failure, Project, page, processed } from '../support/project.js';

const withFields = (fields) => `---\n${fields}\n---\n`;
const read = () => source('src').pipe(frontMatter);

/** Of pages with these front matters, those that are published. */
async function kept(all, options) {
  const project = new Project(Object.fromEntries(all.map((fields, at) => [`src/${at}.md`, withFields(fields)])));
  const { files } = await project.build(read().pipe(drafts, options));
  return all.filter((_fields, at) => `${at}.md` in files);
}

function setClock(time) {
  const { now } = Date;
  Date.now = () => Date.parse(time);
  return () => Object.assign(Date, { now });
}

describe('drafts', () => {
  const DRAFTS = [
    ...['true', 'yes', '"true"', '1', 'TRUE', 'On', '\u00a0true', 'true\u3000'].map((value) => `draft: ${value}`),
    ...['Draft: true', 'DRAFT: "Yes"', 'draft\u00a0: true', 'published: false', 'Published: "no"'],
    ...['expiryDate: 2001-01-01', 'expirydate: 2001-01-01\npublished: true', 'draft: true\npublished: true'],
  ];
  const FUTURE = [
    'date: 2999-01-01',
    'date: 03/04/2999',
    'publishDate: 1 May 2999\ndate: 2001-01-01',
    'Date: 2999-01-01T10:00+02:00',
  ];
  const PUBLISHED = [
    ...['false', 'no', '"FALSE"', '0', '""', ''].map((value) => `draft: ${value}`),
    ...['date: 2001-01-01', 'date: Spring', 'date: Spring 2001', 'published: 2001-01-01', 'expiryDate: 2999-01-01'],
    ...['date: 2999-01-01\npublished: true', 'date: 2999-01-01\npublishDate: 2001-01-01'],
  ];
  const ALL = [...DRAFTS, ...FUTURE, ...PUBLISHED];

  it('holds back all that people mean by it', async () => {
    assert.deepEqual(await kept(ALL), PUBLISHED);
    assert.deepEqual(await kept(ALL, { future: true }), [...FUTURE, ...PUBLISHED]);
    assert.deepEqual(await kept(ALL, { include: true }), ALL);
  });

  it('tells a preview why a page would be held back', async () => {
    const fields = ['draft: 1', 'date: 2999-01-01', 'expiryDate: 2001-01-01', 'title: Out'];
    const project = new Project(Object.fromEntries(fields.map((each, at) => [`src/${at}.md`, withFields(each)])));
    const { meta } = await project.build(read().pipe(drafts, { include: true }));
    assert.deepEqual(
      Object.values(meta).map(({ heldBack }) => heldBack),
      ['draft', 'future', 'expired', undefined],
    );
  });

  it('goes by names, and by front matter that nothing reads', async () => {
    const project = new Project({
      'src/_drafts/a.md': '',
      'src/_drafts/a.txt': '',
      'src/2999-01-01-b.md': '',
      'src/c.mdx': withFields('Draft: yes'),
      'src/d.md': '---json\n{ "title": "D", "published": false }\n---\n',
      'src/2001-01-01-e.md': '',
      'src/f.mdx': withFields('title: "Why draft: true helps"'),
    });
    assert.deepEqual(Object.keys((await project.build(read().pipe(drafts))).files), ['2001-01-01-e.md', 'f.mdx']);
  });

  it('names the line of what it cannot tell', async () => {
    const build = (fields) => new Project({ 'src/a.md': withFields(fields) }).build(read().pipe(drafts));
    for (const [fields, cause] of [
      ['date: "46081"', /may not have come/],
      ['draft: maybe', /held back, since "maybe"/],
      ['draft:\u00a0true', /has a no-break space/],
      ['draft\uff1atrue', /has a full-width colon/],
    ]) {
      const [{ line, message }] = (await build(fields)).warnings;
      assert.deepEqual([line, cause.test(message)], [2, true], message);
    }
    const { line, reason } = await failure(build('title: A\npublishDate: soon'));
    assert.deepEqual([line, /"soon" is not a date/.test(reason)], [3, true]);
  });

  it("publishes a page when its hour has come in the site's zone, and ends it likewise, with a warm cache", async () => {
    const project = new Project({ 'src/a.md': withFields('date: 2040-05-01 09:00\nexpiryDate: 2040-06-01') });
    const site = read().pipe(metadata, { site: { timeZone: 'Asia/Tokyo' } });
    const isOut = async (time) => {
      const reset = setClock(time);
      return 'a.md' in (await project.build(site.pipe(drafts), { cacheDir: 'cache' }).finally(reset)).files;
    };
    const seen = [];
    for (const time of ['04-01T00:00', '04-30T23:59', '05-01T00:00', '05-31T14:59', '05-31T15:00'])
      seen.push(await isOut(`2040-${time}Z`));
    assert.deepEqual(seen, [false, false, true, true, false]);
  });

  it('holds for pages that are made of data after it, and says so in one line', async () => {
    const project = new Project({
      'src/a.md': page({ draft: true }, '![](a.png)'),
      'src/a.png': '',
      'data/walks.csv': 'title,Draft,date\nOpen,FALSE,2001-01-01\nSurprise,TRUE,\nLater,,2999-01-01\n',
      'Brocfile.js': `import { source } from 'brocsmith';
        import { data, drafts, frontMatter, pagesFromData } from 'brocsmith/nodes';
        export default source('src').pipe(frontMatter).pipe(drafts).pipe(data, { directory: 'data' })
          .pipe(pagesFromData, { from: 'data.walks', path: ':title' });`,
    });
    for (const _ of ['clean', 'cached']) {
      const { stdout, stderr } = await project.cli(['build', '--strict']);
      assert.match(stdout, /^held back {2}3 pages \(1 dated in the future, 2 marked as draft\) and 1 file\n/, stderr);
      assert.deepEqual(Object.keys(project.contents()), ['open/index.html']);
    }
  });

  it('takes along a data file among the pages that holds a draft, in either order', async () => {
    const project = new Project({ 'src/data/w/a.yaml': 'title: A', 'src/data/w/b.yaml': 'title: B\ndraft: true' });
    const given = read().pipe(data, { directory: 'src/data' });
    const options = { from: 'data.w', path: ':key' };
    for (const site of [drafts(pagesFromData(given, options)), pagesFromData(drafts(given), options)]) {
      const { files, warnings } = await project.build(site);
      assert.deepEqual([Object.keys(files), warnings], [['a/index.html'], []]);
    }
  });

  describe('and the files that a held-back page names', () => {
    const OWN = ['src/log/own (1).png', 'src/log/cover.png', 'src/log/plan.pdf', 'src/é.png', 'public/later.png'];
    const SHARED = [
      'src/page.png',
      'src/field.png',
      'src/layout.png',
      'src/data.png',
      'src/style.png',
      'public/both.png',
    ];
    const FILES = {
      ...Object.fromEntries([...OWN, ...SHARED, 'src/cover.png', 'src/nobody.png'].map((path) => [path, ''])),
      'src/log/plan.md': page(
        { draft: true, image: 'cover.png' },
        `![](<own (1).png>) <a href="plan.pdf">x</a> ![](/%C3%A9.png) ![](/later.png)
        ${SHARED.map((path) => `![](/${path.split('/')[1]})`).join(' ')}`,
      ),
      'src/a.md': page({ image: '/field.png' }, '![](page.png) ![](cover.png) ![](/both.png)'),
      'src/b.md': '',
      'src/main.css': 'a { background: url(style.png) }',
      'layouts/page.hbs': '<img src="/layout.png"><img src="/{{data.menu.icon}}">{{{contents}}}',
      'data/menu.yaml': 'icon: data.png',
    };
    const site = () => {
      const pages = read().pipe(drafts).pipe(data, { directory: 'data' }).pipe(markdown);
      return merge([pages.pipe(layouts, { default: 'page' }), 'public']).pipe(links);
    };
    const missingFrom = ({ files }) =>
      Object.keys(FILES).filter((path) => /\.p..$/.test(path) && !(path.replace(/^\w+\//, '') in files));

    it('holds back those that nothing else uses, and follows edits', async () => {
      const project = new Project(FILES);
      const builder = project.builder(site());
      const first = await builder.build();
      assert.deepEqual([missingFrom(first), first.warnings], [OWN, []]);
      project.write({ 'src/b.md': '[Plan](log/plan.pdf) ![](/later.png)' });
      assert.deepEqual((await builder.build()).changes.added, ['later.png', 'log/plan.pdf']);
      project.write({ 'layouts/page.hbs': '{{{contents}}}' });
      assert.deepEqual((await builder.build()).changes.removed, ['data.png', 'layout.png']);
      project.write({ 'src/a.md': `${FILES['src/a.md']} More.` });
      assert.equal(processed(await builder.build())['drafts files'], 1);
    });
  });
});
