import assert from 'node:assert/strict';
import { metadata } from 'brocsmith/nodes';
import { Project } from '../support/project.js';

describe('metadata', () => {
  it("merges deeply, and leaves the caller's object alone", async () => {
    const first = { site: { title: 'A', tags: [1] } };
    const { data } = await new Project().build(metadata([], first).pipe(metadata, { site: { url: 'u', tags: [2] } }));
    assert.deepEqual(
      [data, first],
      [{ site: { title: 'A', tags: [2], url: 'u' } }, { site: { title: 'A', tags: [1] } }],
    );
  });
});
