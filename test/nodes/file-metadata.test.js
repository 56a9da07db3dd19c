import assert from 'node:assert/strict';
import { fileMetadata } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';
import { page } from '../support/project.js';

describe('fileMetadata', () => {
  it('applies rules in order, and preserves on request', async () => {
    const rules = [
      { pattern: 'posts/*', metadata: { a: 'rule', b: 'rule', constructor: 'rule' }, preserve: true },
      { pattern: '**/*.html', metadata: { b: 'late' }, preserve: true },
      { pattern: '**/*.html', metadata: { c: 'forced' } },
    ];
    const project = site({ 'posts/x.md': page({ a: false, c: 'own' }), 'y.md': '' });
    const { meta } = await project.build(rendered().pipe(fileMetadata, rules));
    assert.deepEqual({ ...meta['posts/x.html'] }, { a: false, b: 'rule', c: 'forced', constructor: 'rule' });
    assert.deepEqual({ ...meta['y.html'] }, { b: 'late', c: 'forced' });
    assert.throws(() => fileMetadata('src', [{ pattern: '*', metdata: {} }]), /Did you mean "metadata"/);
  });
});
