import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { elevate } from 'brocsmith/nodes';
import { site } from '../support/blog-site.js';
import { failure } from '../support/project.js';

const named = (...paths) => site(Object.fromEntries(paths.map((path) => [path, path])));
const pathsOf = async (project, graph) => Object.keys((await project.build(graph)).files);

describe('elevate', () => {
  for (const [options, path, expected] of [
    [{ pattern: 'posts/*.html', depth: -1 }, 'posts/a.html', 'a.html'],
    [{ pattern: 'posts/**' }, 'posts/trip/index.html', 'trip/index.html'],
    [{ pattern: ['x/*', 'blog/posts/*'] }, 'blog/posts/a', 'blog/a'],
    [{ depth: 2 }, 'a/b/c/d', 'a/d'],
    [{ depth: -5 }, 'a/b', 'b'],
    [{ pattern: 'posts/*' }, 'pages/a', 'pages/a'],
  ]) {
    it(`gives ${expected} for ${path} with ${JSON.stringify(options)}`, async () => {
      assert.deepEqual(await pathsOf(named(path), source('src').pipe(elevate, options)), [expected]);
    });
  }

  it('names both files of a collision', async () => {
    const error = await failure(named('pages/a', 'posts/a').build(source('src').pipe(elevate)));
    assert.match(error.reason, /src\/pages\/a and src\/posts\/a/);
  });
});
