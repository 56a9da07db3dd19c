import assert from 'node:assert/strict';
import { merge, serve } from 'brocsmith';
import { Cms, pageDocument, reply } from '../../support/cms.js';
import { afterTest, Project } from '../../support/project.js';
import { eventually } from '../../support/server.js';

const until = (condition) => eventually(async () => assert.ok(await condition(), `Never true: ${condition}`));

async function served(pollInterval) {
  const cms = await Cms.start([]);
  const publish = (portableTextBody) => {
    cms.documents = [pageDocument('cms', { portableTextBody })];
  };
  publish('first');
  const project = new Project({ 'src/local.md': 'one' });
  const builds = [];
  const options = {
    cwd: project.cwd,
    port: 0,
    host: '127.0.0.1',
    cacheDir: 'cache',
    onBuild: (build) => builds.push(build),
  };
  const server = await serve(merge([cms.node({ pollInterval }), 'src']), options);
  afterTest(() => server.close());
  const get = async (path) => (await (await fetch(server.url + path)).text()).trim();
  const save = (text) => {
    project.write({ 'src/local.md': text });
    return until(async () => (await get('local.md')) === text);
  };
  return { cms, server, builds, publish, get, save };
}

describe('sanity under serve', () => {
  it('asks the CMS on a forced rebuild and not on a save, and keeps both changes', async () => {
    const { cms, server, publish, get, save } = await served(Infinity);
    publish('second');
    await save('two');
    assert.deepEqual([await get('cms.md'), cms.requests.length], ['first', 1]);
    await server.rebuild();
    await save('three');
    assert.deepEqual([await get('cms.md'), cms.requests.length], ['second', 2]);
  });

  it('finds a change by polling, and keeps it over a save', async () => {
    const { publish, get, save } = await served(20);
    publish('second');
    await until(async () => (await get('cms.md')) === 'second');
    await save('two');
    assert.equal(await get('cms.md'), 'second');
  });

  it('builds a save while the CMS is silent, and never goes back to an older answer', async () => {
    const { cms, server, builds, publish, get, save } = await served(20);
    publish('second');
    const answerLate = await new Promise((resolve) => cms.faults.push((_response, answer) => resolve(answer)));
    await save('two');
    publish('third');
    await server.rebuild();
    assert.equal(await get('cms.md'), 'third');
    // The next poll begins only when the late answer has been dealt with. It is held, so that it mends nothing.
    const nextPoll = new Promise((resolve) => cms.faults.push(resolve));
    await answerLate();
    await nextPoll;
    await save('three');
    assert.equal(await get('cms.md'), 'third');
    assert.ok(builds.every(({ error }) => !error));
  });

  it('reports a poll that fails, and recovers', async () => {
    const { cms, builds, publish, get } = await served(20);
    cms.faults.push((response) => reply(response, 401, { error: 'Unauthorized' }));
    await until(() => builds.some(({ error }) => /HTTP 401/.test(error?.message)));
    publish('second');
    await until(async () => (await get('cms.md')) === 'second');
  });
});
