import assert from 'node:assert/strict';
import { renameSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { merge, metal, source } from 'brocsmith';
import { collections, data, frontMatter, layouts, markdown, permalinks } from 'brocsmith/nodes';
import { Project, page, processed } from '../../support/project.js';
import { eventually, served } from '../../support/server.js';

const post = (number, fields) =>
  page({ title: `Post ${number}`, date: `2024-01-0${number}`, layout: 'post.hbs', ...fields }, `Body ${number}`);
const LIST = '{{#each collections.posts}}[{{title}}]{{/each}}';
const BLOG = {
  ...Object.fromEntries([1, 2, 3, 4, 5].map((number) => [`src/posts/${number}.md`, post(number)])),
  'src/index.md': page({ layout: 'list.hbs' }),
  'src/feed.xml': page({ layout: 'list.hbs' }),
  'layouts/post.hbs': '{{previous.title}} < {{title}} > {{next.title}} {{{contents}}}',
  'layouts/list.hbs': LIST,
};
const blog = (input = source('src')) =>
  input
    .pipe(frontMatter, { pattern: '**' })
    .pipe(markdown)
    .pipe(permalinks)
    .pipe(collections, { posts: 'posts/**/*.html' })
    .pipe(layouts);

/** A page is served before its build has ended, so the report of that is waited for. */
const changingBuild = (builds) =>
  eventually(() => builds.findLast(({ changes }) => changes.changed.length > 0) ?? assert.fail('No page has changed.'));

describe('rebuilding: nothing is stale', () => {
  it('shows a new title in the index, the feed and the neighbours, and changes no other page', async () => {
    const project = new Project(BLOG);
    const { shows, builds } = await served(project, blog());
    project.write({ 'src/posts/3.md': post(3, { title: 'Renamed' }) });
    for (const path of ['/', '/feed.xml', '/posts/2/', '/posts/4/']) await shows(path, /Renamed/);
    const changed = ['feed.xml', 'index.html', 'posts/2/index.html', 'posts/3/index.html', 'posts/4/index.html'];
    await changingBuild(builds);
    assert.deepEqual(
      builds.slice(1).flatMap(({ changes }) => changes.changed),
      changed,
    );
  });

  it('works on one file for one edit', async () => {
    const project = new Project(BLOG);
    const { shows, builds } = await served(project, blog());
    project.write({ 'src/posts/3.md': `${post(3)} more` });
    await shows('/posts/3/', /more/);
    const build = await changingBuild(builds);
    assert.deepEqual(processed(build), { frontMatter: 1, 'markdown scan': 1, markdown: 1, layouts: 1 });
  });

  it('renders a page again when data that it looked for appears', async () => {
    const project = new Project({ ...BLOG, 'data/other.json': '1', 'layouts/list.hbs': 'team: {{data.team.name}}' });
    const { shows } = await served(project, blog(source('src').pipe(data, { directory: 'data' })));
    await shows('/', 'team: ');
    project.write({ 'data/team.json': '{ "name": "Terns" }' });
    await shows('/', 'team: Terns');
  });

  it('drops the old URL and its folder after a new permalink or a new name', async () => {
    const project = new Project(BLOG);
    const { shows } = await served(project, blog(), { outputPath: 'dist' });
    project.write({ 'src/posts/1.md': post(1, { permalink: 'first' }) });
    renameSync(project.path('src/posts/2.md'), project.path('src/posts/two.md'));
    for (const [path, status] of Object.entries({
      '/first/': 200,
      '/posts/two/': 200,
      '/posts/1/': 404,
      '/posts/2/': 404,
    })) {
      await shows(path, status);
    }
    // Pages are served from the preview, before the build has written the folder.
    const { files } = await project.build(blog());
    await eventually(() => assert.deepEqual(project.contents(), { ...files }));
  });

  it('refuses an output folder that holds a source, and leaves it alone', async () => {
    const project = new Project({ 'site/src/a.txt': 'a' });
    const { builds, get } = await served(project, 'site/src', { outputPath: 'site' });
    assert.match(builds[0].error.message, /"site" holds the source "site\/src"/);
    assert.equal((await get('/a.txt')).status, 500);
    assert.deepEqual(project.contents('site'), { 'src/a.txt': 'a' });
  });

  it('follows a file from one merged folder to another, and finds a folder that was missing', async () => {
    const project = new Project({ 'one/a.txt': 'a', 'two/b.txt': 'b' });
    const { shows } = await served(project, merge(['one', 'two', 'later/three']));
    await shows('/', /later\/three.* does not exist/);
    project.write({ 'later/three/c.txt': 'c' });
    await shows('/c.txt', 'c');
    renameSync(project.path('one/a.txt'), project.path('two/a.txt'));
    project.write({ 'two/a.txt': 'moved' });
    await shows('/a.txt', 'moved');
  });

  it('keeps a polled answer through later saves, without asking again for them', async () => {
    const project = new Project({ 'src/a.txt': 'a' });
    let answer = 'first';
    let asked = 0;
    const cms = metal([], () => ({ 'cms.txt': answer }), { pollInterval: 20 });
    const rare = metal([], () => ({ 'rare.txt': `${++asked}` }), { pollInterval: Infinity });
    const { shows, get, rebuild } = await served(project, [cms, rare, 'src']);
    answer = 'second';
    await shows('/cms.txt', 'second');
    project.write({ 'src/a.txt': 'b' });
    await shows('/a.txt', 'b');
    assert.deepEqual([(await get('/cms.txt')).text, (await get('/rare.txt')).text], ['second', '1']);
    await rebuild();
    assert.equal((await get('/rare.txt')).text, '2');
  });

  it('shows a failed poll as a failed build, until one works', async () => {
    let isDown = false;
    const cms = metal([], () => (isDown ? assert.fail('no answer') : { 'a.txt': 'a' }), {
      name: 'cms',
      pollInterval: 10,
    });
    const { builds } = await served(new Project(), cms);
    isDown = true;
    await eventually(() => assert.match(builds.at(-1).error.message, /cms failed.*no answer/s));
    isDown = false;
    await eventually(() => assert.equal(builds.at(-1).error, undefined));
  });
});

describe('rebuilding: what is watched', () => {
  it('recovers from a broken template, also when it starts with one', async () => {
    const project = new Project({ ...BLOG, 'layouts/list.hbs': '{{#each' });
    const { shows, builds } = await served(project, blog());
    await shows('/', /layouts\/list\.hbs:1/);
    project.write({ 'layouts/list.hbs': 'mended' });
    await shows('/', 'mended');
    project.write({ 'layouts/list.hbs': '\n{{#if}' });
    await eventually(() => assert.equal(builds.at(-1).error?.line, 2));
    await shows('/', 'mended');
    project.write({ 'layouts/list.hbs': 'again' });
    await shows('/', 'again');
  });

  it('takes 500 changes in one or two builds, never two at a time', async () => {
    const all = (text) => Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`src/${i % 7}/${i}.txt`, text]));
    const project = new Project(all('old'));
    let running = 0;
    const joined = metal('src', async (files) => {
      assert.equal(++running, 1);
      await sleep(20);
      running--;
      return { 'all.txt': [...new Set(Object.values(files))].join() };
    });
    const { shows, builds } = await served(project, joined);
    project.write(all('new'));
    await shows('/all.txt', 'new');
    assert.ok(builds.length <= 3 && builds.every(({ error }) => !error));
  });

  it('builds a save that came during a build, the first included', async () => {
    const project = new Project({ 'src/a.txt': '0', 'outside.txt': 'old' });
    const meddling = metal('src', (files, ctx) => {
      const [count, outside] = [Number(files['a.txt']), ctx.readFile('outside.txt')];
      if (count < 3) project.write({ 'src/a.txt': `${count + 1}` });
      files['b.txt'] = outside;
    });
    await (await served(project, meddling)).shows('/a.txt', '3');
  });

  it('builds a change to a file that was read before anyone knew to watch it', async () => {
    const project = new Project({ 'outside.txt': 'old' });
    const meddling = metal([], (files, ctx) => {
      files['a.txt'] = ctx.readFile('outside.txt');
      if (files['a.txt'] === 'old') project.write({ 'outside.txt': 'new' });
    });
    await (await served(project, meddling)).shows('/a.txt', 'new');
  });

  it('sees saves by rename, again and again', async () => {
    const project = new Project({ 'src/a.txt': '', 'one.txt': '' });
    const { shows } = await served(project, ['src', 'one.txt']);
    for (const text of ['1', '2', '3']) {
      for (const file of ['src/a.txt', 'one.txt']) {
        project.write({ [`${file}.tmp`]: text });
        renameSync(project.path(`${file}.tmp`), project.path(file));
        await shows(`/${file.replace('src/', '')}`, text);
      }
    }
    await shows('/a.txt.tmp', 404);
  });

  it('watches folders outside the project, the targets of links, and files that a node reads or misses', async () => {
    const elsewhere = new Project({ 'shared/a.txt': '', 'linked/b.txt': '', 'folder/x': '' });
    const project = new Project({ 'src/c.txt': '' });
    symlinkSync(elsewhere.path('linked'), project.path('src/linked'), 'junction');
    let runs = 0;
    const reader = metal([], (_files, ctx) => ({ 'read.txt': ctx.readFile(elsewhere.path('not/yet.txt')) ?? 'none' }));
    const lister = metal([], (_files, ctx) => {
      ctx.dependOn(elsewhere.path('folder'));
      return { 'runs.txt': `${++runs}` };
    });
    const { shows } = await served(project, ['src', elsewhere.path('shared'), reader, lister]);
    for (const [file, path] of Object.entries({
      'shared/a.txt': '/a.txt',
      'linked/b.txt': '/linked/b.txt',
      'not/yet.txt': '/read.txt',
      'folder/y': '/runs.txt',
    })) {
      elsewhere.write({ [file]: '2' });
      await shows(path, '2');
    }
  });

  it('recovers when the target of a broken link appears', async () => {
    const project = new Project({ 'src/a.txt': '' });
    symlinkSync(project.path('later'), project.path('src/link'), 'junction');
    const { shows } = await served(project, 'src');
    await shows('/', /does not exist/);
    project.write({ 'later/b.txt': 'b' });
    await shows('/link/b.txt', 'b');
  });

  it('does not build for its own output, for litter or for ignored files', async () => {
    const project = new Project({ 'a.txt': 'a', 'node_modules/x/y.js': '' });
    const input = source('.', { ignore: ['node_modules', '*.log'] });
    const { shows, builds, get } = await served(project, input, { outputPath: 'dist', cacheDir: 'cache' });
    project.write({ '.a.txt.swp': '1', 'node_modules/x/y.js': '1', 'debug.log': '1', 'dist/other': '1' });
    await get('/a.txt');
    assert.equal(builds.length, 1);
    project.write({ 'a.txt': 'b' });
    await shows('/a.txt', 'b');
  });

  it('with watch off, builds only when told to', async () => {
    const project = new Project({ 'src/a.txt': 'old' });
    const { get, rebuild } = await served(project, 'src', { watch: false });
    project.write({ 'src/a.txt': 'new' });
    assert.equal((await get('/a.txt')).text, 'old');
    await rebuild();
    assert.equal((await get('/a.txt')).text, 'new');
  });
});
