import assert from 'node:assert/strict';
import { parse } from 'yaml';
import { workflowFor } from '../../../build/lib/cli/scaffold/workflow.js';

describe('the workflow of init --deploy', () => {
  it('restores the cache and learns the address before it builds, and then uploads', () => {
    const { steps } = parse(workflowFor('github')[1]).jobs.build;
    const at = (name) => steps.findIndex(({ uses, run }) => (uses ?? run).includes(name));
    const [pages, cache, build, upload] = ['configure-pages', 'cache@', 'brocsmith build', 'upload-pages'].map(at);
    assert.ok(pages >= 0 && pages < cache && cache < build && build < upload);
    assert.equal(steps[build].env.SITE_URL, `\${{ steps.${steps[pages].id}.outputs.base_url }}/`);
    assert.deepEqual([steps[cache].with.path, steps[upload].with.path], ['.brocsmith/cache', 'dist']);
  });

  it('names the host that it is for', () => {
    assert.throws(() => workflowFor('netlify'), /--deploy takes github, not "netlify"/);
  });
});
