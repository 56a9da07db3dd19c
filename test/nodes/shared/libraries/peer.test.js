import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { importPeer, requirePeer } from '../../../../build/nodes/shared/libraries/peer.js';
import { failure, Project } from '../../../support/project.js';

const using = (load, name) =>
  metal([], async (_files, ctx) => ({ found: String((await load(ctx, name, 'this test')).version) }), {
    cacheKey: name,
  });

describe('optional peers', () => {
  it("takes the project's own before the one beside brocsmith, also once it is installed later", async () => {
    const project = new Project();
    const builder = project.builder(using(requirePeer, 'mustache'));
    assert.match((await builder.build()).files.found, /^\d/);
    project.write({
      'node_modules/mustache/package.json': '{ "version": "0.0.1" }',
      'node_modules/mustache/index.js': 'exports.version = "own";',
    });
    assert.equal((await builder.build()).files.found, 'own');
  });

  it('loads a package that can only be imported', async () => {
    const project = new Project({
      'node_modules/@made/up/package.json': '{ "exports": { ".": { "import": "./main.mjs" } } }',
      'node_modules/@made/up/main.mjs': 'export const version = "module";',
    });
    assert.equal((await project.build(using(importPeer, '@made/up'))).files.found, 'module');
  });

  it('gives the install command for one that is missing', async () => {
    const { reason } = await failure(new Project().build(using(requirePeer, '@made/up')));
    assert.equal(reason, 'The package "@made/up" is needed for this test. Install it with: npm install @made/up');
  });
});
