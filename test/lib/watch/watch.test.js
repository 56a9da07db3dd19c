import assert from 'node:assert/strict';
import { source, watch } from 'brocsmith';
import { frontMatter, markdown } from 'brocsmith/nodes';
import { afterTest, Project } from '../../support/project.js';
import { eventually } from '../../support/server.js';

const site = source('src').pipe(frontMatter).pipe(markdown);

async function watched(project, options) {
  const builds = [];
  const watching = await watch(site, { cwd: project.cwd, onBuild: (build) => builds.push(build), ...options });
  afterTest(() => watching.close());
  return { ...watching, builds };
}

describe('watch', () => {
  it('keeps a folder up to date, and opens no port', async () => {
    const ports = () => process.getActiveResourcesInfo().filter((kind) => kind === 'TCPServerWrap').length;
    const [project, before] = [new Project({ 'src/a.md': 'one' }), ports()];
    await watched(project, { outputPath: 'dist', onBuild: undefined });
    assert.equal(project.read('dist/a.html'), '<p>one</p>\n');
    assert.ok(ports() <= before);
    project.write({ 'src/a.md': 'two' });
    await eventually(() => assert.equal(project.read('dist/a.html'), '<p>two</p>\n'));
  });

  it('hands over each failure and each result, which outlasts the watcher', async () => {
    const project = new Project({ 'src/a.md': '---\ntitle: [\n---\none', 'src/b.md': 'b' });
    const { builds, close } = await watched(project, { cacheDir: 'cache' });
    assert.deepEqual([builds[0].error.path, builds[0].result], ['src/a.md', undefined]);
    project.write({ 'src/a.md': '---\ntitle: A\n---\ntwo' });
    await eventually(() => assert.equal(builds.at(-1).result.meta['a.html'].title, 'A'));
    await close();
    const again = await watched(project, { cacheDir: 'cache' });
    await again.close();
    assert.deepEqual(again.builds[0].result.files, { 'a.html': '<p>two</p>\n', 'b.html': '<p>b</p>\n' });
  });

  it('rejects with the reason of its signal', async () => {
    const stop = new AbortController();
    const onBuild = () => stop.abort(new Error('enough'));
    await assert.rejects(watched(new Project({ 'src/a.md': '' }), { signal: stop.signal, onBuild }), /enough/);
  });
});
