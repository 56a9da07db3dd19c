import assert from 'node:assert/strict';
import fs from 'fs-extra';
import { faultOfNode } from '../../../build/lib/cli/node-version.js';
import { BIN, Project, ROOT } from '../../support/project.js';

describe('the version of Node', () => {
  it('is accepted where package.json says so', () => {
    assert.equal(fs.readJsonSync(`${ROOT}/package.json`).engines.node, '^20.19.0 || >=22.12.0');
    const versions = ['18.20.8', '20.18.3', '20.19.0', '21.7.3', '22.11.0', '22.12.0', '23.0.0', '24.1.0'];
    assert.deepEqual(
      versions.filter((version) => !faultOfNode(version)),
      ['20.19.0', '22.12.0', '23.0.0', '24.1.0'],
    );
  });

  it('is named by the command if it is too old', async () => {
    const project = new Project({
      'old.cjs': "Object.defineProperty(process.versions, 'node', { value: '22.11.0' });",
    });
    const { code, stderr } = await project.node(['-r', './old.cjs', BIN, 'build']);
    assert.equal(code, 1);
    assert.match(stderr, /needs Node 20\.19.*22\.12.* This is Node 22\.11\.0/);
  });
});
