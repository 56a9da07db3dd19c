import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { funnel } from 'brocsmith/nodes';
import { site } from '../support/blog-site.js';
import { failure } from '../support/project.js';

const named = (...paths) => site(Object.fromEntries(paths.map((path) => [path, path])));
const pathsOf = async (project, graph) => Object.keys((await project.build(graph)).files);

describe('funnel', () => {
  const project = () => named('lib/a.js', 'lib/a.test.js', 'lib/b.css', 'lib/[x]/c.js', 'library.js');

  it('picks, renames and moves', async () => {
    const options = {
      srcDir: './lib/',
      include: '**/*.js',
      exclude: '*.test.js',
      destDir: '/js',
      rename: (path) => path.replace('.js', '.mjs'),
    };
    assert.deepEqual(await pathsOf(project(), source('src').pipe(funnel, options)), ['js/[x]/c.mjs', 'js/a.mjs']);
    assert.deepEqual(await pathsOf(project(), source('src').pipe(funnel, { srcDir: 'lib/[x]' })), ['c.js']);
  });

  it('tells of an empty srcDir, a missing name and a collision', async () => {
    const build = (options) => project().build(source('src').pipe(funnel, options));
    assert.match((await build({ srcDir: 'libs' })).warnings[0].message, /srcDir "libs\/"/);
    assert.match((await failure(build({ rename: () => {} }))).reason, /must return a path/);
    assert.match((await failure(build({ rename: () => 'one' }))).reason, /Both .* would become "one"/);
  });
});
