import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { ignore } from 'brocsmith/nodes';
import { site } from '../support/blog-site.js';

const named = (...paths) => site(Object.fromEntries(paths.map((path) => [path, path])));
const pathsOf = async (project, graph) => Object.keys((await project.build(graph)).files);

describe('ignore', () => {
  it('removes what matches, but for negations', async () => {
    const graph = source('src').pipe(ignore, ['templates/*', '**/.*', '!.htaccess']);
    assert.deepEqual(await pathsOf(named('a', 'b/.hidden', '.htaccess', 'templates/t'), graph), ['.htaccess', 'a']);
    assert.throws(() => ignore('src'), /takes a glob/);
  });
});
