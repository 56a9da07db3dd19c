import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

describe('an incremental build with workers equals a clean build without', () => {
  for (const [name, workers] of [
    ['lazy', '1'],
    ['core', '3'],
  ]) {
    it(`in the scenario ${name}, with ${workers}`, async () => {
      const program = `
        const { checkLaw } = await import('${new URL('check.js', import.meta.url)}');
        const { default: scenario } = await import('${new URL(`scenarios/${name}.js`, import.meta.url)}');
        console.log(JSON.stringify(await checkLaw(scenario, { steps: 1, seed: 1, shrink: false, name: '${name}' })));`;
      const env = { ...process.env, BROCSMITH_TEST_THREADS: 'yes', BROCSMITH_WORKERS: workers };
      const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], { env });
      assert.ok(JSON.parse(stdout).closures > 0, `No worker ran a closure: ${stdout}`);
    }).timeout(0);
  }
});
