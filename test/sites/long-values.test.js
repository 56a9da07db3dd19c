import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { collections, i18n, menu, permalinks, redirects, tags } from 'brocsmith/nodes';
import { failure, Project } from '../support/project.js';

const pageWith = (meta) => metal([], (_files, ctx) => ctx.write('a.html', '', meta));

describe('a front matter value of 200,000 characters', () => {
  it('is listed, sorted and placed by', async () => {
    const long = `a${' '.repeat(200_000)}b`;
    const graph = pageWith({ title: long, author: long, tags: long, translationKey: long })
      .pipe(i18n, { available: ['en'] })
      .pipe(collections, { all: { pattern: '**', sortBy: 'author' } })
      .pipe(permalinks, ':author/:title')
      .pipe(tags)
      .pipe(menu);
    assert.deepEqual(Object.keys((await new Project().build(graph)).files), [
      'a-b/a-b/index.html',
      'tags/a-b/index.html',
    ]);
  });

  it('is refused as a path', async () => {
    const long = 'a/'.repeat(100_000);
    const reasonOf = async (graph) => (await failure(new Project().build(graph))).reason;
    assert.match(await reasonOf(pageWith({ permalink: long }).pipe(permalinks)), /no system takes over 4096/);
    assert.match(await reasonOf(pageWith({ aliases: long }).pipe(redirects)), /must be a path within the site/);
  });
});
