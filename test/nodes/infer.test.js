import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { buildTree, metal, source } from 'brocsmith';
import { checkLinks, frontMatter, links, markdown, permalinks } from 'brocsmith/nodes';
import { infer } from '../../build/nodes/infer/index.js';
import { afterTest, Project, processed } from '../support/project.js';

const inferred = (files, options) =>
  metal([], () => files)
    .pipe(frontMatter)
    .pipe(infer, options);
const metaOf = async (path, text, options) => ({
  ...Object.values((await buildTree(inferred({ [path]: text }, options))).meta)[0],
});

describe('infer', () => {
  for (const [text, title] of [
    ['# Knots, bends\r\n', 'Knots, bends'],
    [
      '```sh\n# not this\n```\n\n> # nor this\n\n# The *real* `<one>` &amp; [more][m] {#id} ##\n\n[m]: /',
      'The real <one> & more',
    ],
    ['# ![logo](a.png)\n\nKnots[^1]\n=====\n\n[^1]: a', 'Knots'],
    ['<!-- <h1>No</h1> -->\n<h1 align="center">\n  Knots<br>and bends</h1>', 'Knots and bends'],
  ]) {
    it(`takes the title from ${JSON.stringify(text)}`, async () =>
      assert.deepEqual(await metaOf('a.md', text), { title, titleInBody: true }));
  }

  it('takes no section for the title', async () => {
    for (const text of ['Text.\n\n## One', '## One\n\n## Two', 'Text.\n\n# One\n\n# Two', '### One\n\n# Two'])
      assert.deepEqual(await metaOf('knots.md', text), { title: 'Knots' }, text);
    assert.deepEqual(await metaOf('knots.html', '<p>Text<h2>One</h2>'), { title: 'Knots' });
    for (const [text, title] of [
      ['[![CI](ci.svg)](/ci)\n\n## Bends\n\n### One', 'Bends'],
      ['<h1><img src="a.svg" alt="Hitch logo"></h1>\n\nText.\n\n## One', 'Hitch'],
      ['# ![](a.svg)\n\n## One\n\n## Two', 'Knots'],
    ])
      assert.deepEqual(await metaOf('knots.md', text), { title, titleInBody: true }, text);
  });

  it("makes a title of the file's or the folder's name", async () => {
    assert.deepEqual(await metaOf('éasy_first-steps.md', '#hashtag'), { title: 'Éasy first steps' });
    assert.deepEqual(await metaOf('rope-work/index.html', '<p>'), { title: 'Rope work' });
    assert.deepEqual(await metaOf('index.md', ''), { title: 'Home' });
    assert.deepEqual(await metaOf('a.njk', '<h1>{{ title }}</h1>'), { title: 'A', titleInBody: true });
    assert.deepEqual(await metaOf('2021-05-06-a.css', '/* # a */'), {});
  });

  it('lets front matter win, and tells when the body repeats its title', async () => {
    const own = '---\ntitle: Own\ndate: 2001-01-01\nslug: own\n---\n';
    const fields = { title: 'Own', date: new Date('2001-01-01'), slug: 'own' };
    assert.deepEqual(await metaOf('2021-05-06-a.md', `${own}# Other\n# Own`), fields);
    assert.deepEqual(await metaOf('2021-05-06-a.md', `${own}\n# *Own*`), { ...fields, titleInBody: true });
  });

  it('takes the date and slug from the name of a file or folder, or the date from an address', async () => {
    const date = new Date('2021-05-06');
    for (const [path, text, expected] of [
      ['p/2021-05-06-v1.2_out.md', '', { date, slug: 'v1.2_out' }],
      ['2021-05-06-trip/README.md', '', { date, slug: 'trip' }],
      ['2021-05-06-trip/day-2.md', '', { date }],
      ['2021-05-06.md', '', { date }],
      ['2021/05/06/a.md', '', { date }],
      ['a.md', '+++\npath = "b/2021/05/06/A-1.0"\n+++\n', { path: 'b/2021/05/06/A-1.0', date }],
      ['2021-05-061.md', '', {}],
    ])
      assert.deepEqual(await metaOf(path, text, { title: false }), expected);
    const { warnings, meta } = await buildTree(inferred({ '2021-02-30-a.md': '' }));
    assert.match(warnings[0].message, /"2021-02-30" does not exist/);
    assert.equal(meta['2021-02-30-a.md'].date, undefined);
  });

  it("makes a README its folder's page where there is no other, and links follow", async () => {
    const files = {
      'README.md': '[a](a/README.md#top) [b](b/) [c](c/README.md)',
      'a/README.md': '# Top\n[up](../README.md)',
      'b/_index.md': '',
      'b/readme.md': '',
      'c/index.html': '',
      'c/README.md': '',
      'd.md': '',
      'd/README.md': '',
    };
    const result = await buildTree(
      inferred(files).pipe(markdown).pipe(permalinks).pipe(links).pipe(checkLinks, { strict: true }),
    );
    assert.deepEqual(
      Object.keys(result.files).map((path) => path.replace('index.html', '')),
      ['a/', 'b/', 'b/readme/', 'c/README/', 'c/', 'd/README/', 'd/', ''],
    );
    assert.match(result.files['index.html'], /"\/a\/#top".*"b\/".*"\/c\/README\/"/);
  });

  it('does nothing with each part turned off', async () => {
    const { meta } = await buildTree(
      inferred({ '2021-05-06-a/README.md': '# A' }, { title: false, date: false, index: false }),
    );
    assert.deepEqual(JSON.stringify(meta), '{"2021-05-06-a/README.md":{}}');
  });

  describe('git', () => {
    const pages = () => source('site/src').pipe(frontMatter).pipe(infer, { git: true });
    const days = ({ meta }) => Object.values(meta).map(({ updated }) => updated?.toISOString().slice(0, 10));
    const git = (project, ...args) =>
      execFileSync(
        'git',
        ['-c', 'user.name=a', '-c', 'user.email=a@example.com', '-c', 'commit.gpgSign=false', ...args],
        { cwd: project.cwd, stdio: 'pipe' },
      );
    function commit(project, day, files) {
      project.write(files);
      git(project, 'add', '.');
      git(project, 'commit', '-m', day, `--date=${day}T12:00:00Z`);
    }
    function repository() {
      const project = new Project();
      git(project, 'init');
      commit(project, '2020-01-01', {
        'site/src/a é.md': 'a',
        'site/src/b.md': 'b',
        'site/src/c.md': '---\nupdated: 1999-09-09\n---\n',
      });
      commit(project, '2021-01-01', { other: '' });
      commit(project, '2022-01-01', { 'site/src/b.md': 'bb' });
      return project;
    }

    it('gives the date of the last commit, and follows a new one', async () => {
      const project = repository();
      const builder = project.builder(pages());
      project.write({ 'site/src/d.md': 'new' });
      assert.deepEqual(days(await builder.build()), ['2020-01-01', '2022-01-01', '1999-09-09', undefined]);
      commit(project, '2023-01-01', {});
      const result = await builder.build();
      assert.deepEqual([days(result).at(-1), processed(result).infer, result.warnings], ['2023-01-01', 1, []]);
      const below = await buildTree(source('src').pipe(infer, { git: true }), { cwd: project.path('site') });
      assert.equal(days(below)[1], '2022-01-01');
    });

    it('gives one warning and no wrong date in a shallow clone', async () => {
      const clone = new Project();
      git(clone, 'clone', '--depth=2', pathToFileURL(repository().cwd).href, '.');
      const result = await clone.build(pages());
      assert.deepEqual(days(result), [undefined, '2022-01-01', '1999-09-09']);
      assert.deepEqual(
        result.warnings.map(({ message }) => /is shallow/.test(message)),
        [true],
      );
    });

    it('gives one warning without a repository, and without git', async () => {
      const project = repository();
      const outside = await new Project({ 'site/src/a.md': '', 'site/src/b.md': '' }).build(pages());
      const { PATH } = process.env;
      afterTest(() => Object.assign(process.env, { PATH }));
      process.env.PATH = project.path('site');
      const without = await project.build(pages());
      assert.deepEqual(
        [outside, without].map(({ warnings }) => warnings.map(({ message }) => message.split('since ')[1])),
        [['the project is not in a git repository.'], ['git is not installed.']],
      );
      assert.deepEqual(days(without), [undefined, undefined, '1999-09-09']);
    });
  });
});
