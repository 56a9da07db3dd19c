import assert from 'node:assert/strict';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { source } from 'brocsmith';
import fc from 'fast-check';
import { cleanUp, Project } from '../../support/project.js';
import { eventually, served } from '../../support/server.js';

/** Few names, so that a file and a folder often take each other's place, and things move in and out of the source. */
const path = fc
  .tuple(fc.constantFrom('src', 'src', 'src', 'away'), fc.array(fc.constantFrom('a', 'b'), { maxLength: 3 }))
  .map(([root, names]) => [root, ...names].join('/'));
const action = fc.record({
  kind: fc.constantFrom('write', 'write', 'remove', 'move', 'move'),
  path,
  to: path,
  pause: fc.constantFrom(0, 0, 1, 50),
});

function perform(project, { kind, path, to }, text) {
  try {
    if (kind === 'write') project.write({ [path.includes('/') ? path : `${path}/c`]: text });
    else if (kind === 'remove') project.write({ [path]: null });
    else if (existsSync(project.path(path))) {
      mkdirSync(dirname(project.path(to)), { recursive: true });
      renameSync(project.path(path), project.path(to));
    }
  } catch (error) {
    // Some actions are impossible, such as moving a folder into itself.
    if (!error.syscall) throw error;
  }
}

describe('rebuilding under a watcher', () => {
  it('ends as a clean build does, after any series of writes, removals and moves', async () => {
    const input = source('src', { optional: true });
    const holds = async (actions) => {
      const project = new Project({ 'src/a/b/a': 'first', 'away/b/a/b': 'second' });
      await served(project, input, { outputPath: 'dist' });
      for (const [index, each] of actions.entries()) {
        perform(project, each, `${index}`);
        if (each.pause > 0) await sleep(each.pause);
      }
      const { files } = await project.build(input);
      await eventually(() => assert.deepEqual(project.contents(), { ...files }));
      await cleanUp();
    };
    await fc.assert(fc.asyncProperty(fc.array(action, { minLength: 5, maxLength: 15 }), holds), {
      numRuns: 15,
      endOnFailure: true,
    });
  });
});
