import assert from 'node:assert/strict';
import { matcher, urlOf } from 'brocsmith';
import { minimatch } from 'minimatch';

const PATHS = ['.hidden', 'a.html', 'B.MD', 'posts/a.html', 'posts/old/b.html', 'posts/[1].md', 'cafe\u0301.md'];

describe('patterns', () => {
  for (const [pattern, expected] of [
    ['**', PATHS],
    [[], []],
    ['posts/**.html', ['posts/a.html', 'posts/old/b.html']],
    ['./*.md', ['B.MD', 'cafe\u0301.md']],
    [
      ['**/*.html', '!posts/old/**'],
      ['a.html', 'posts/a.html'],
    ],
    [
      ['!posts/**', '!*.md'],
      ['.hidden', 'a.html'],
    ],
    ['posts/[1].md', ['posts/[1].md']],
    ['caf\u00e9.*', ['cafe\u0301.md']],
  ]) {
    it(`match ${JSON.stringify(pattern)}`, () => assert.deepEqual(PATHS.filter(matcher(pattern)), expected));
  }

  it('match as the library does where they are tested without it', () => {
    const names = ['a', 'ab', 'a.md', '.md', 'a.html', 'md', '', '.', '..', '**'];
    const paths = [...names, ...names.flatMap((a) => names.flatMap((b) => [`${a}/${b}`, `a/${a}/${b}`]))];
    for (const glob of ['a/**', 'a/**/*', 'a/ab/**', '**/*.md', '**/*.{md,html}', 'a/**/*.md'])
      assert.deepEqual(
        paths.filter(matcher(glob)),
        paths.filter((path) => minimatch(path, glob, { dot: true })),
      );
  });
});

describe('urlOf', () => {
  it('drops index.html and escapes names', () => {
    const paths = ['index.html', 'a/index.html', 'myindex.html', 'a b/50% #1?.html'];
    assert.deepEqual(paths.map(urlOf), ['/', '/a/', '/myindex.html', '/a%20b/50%25%20%231%3F.html']);
  });
});
