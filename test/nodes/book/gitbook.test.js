import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { book, frontMatter, infer } from 'brocsmith/nodes';
import { failure, Project } from '../../support/project.js';

const SETTINGS = JSON.stringify({ title: 'Almanac', variables: { tide: { range: 4.2 } } });
const read = (options) => source('src').pipe(frontMatter).pipe(infer).pipe(book, options);
const build = (text, files = {}, node = read()) =>
  new Project({ 'src/a.md': text, 'src/book.json': SETTINGS, ...files }).build(node);

describe('book, with what GitBook adds to Markdown', () => {
  for (const [typed, text = typed] of [
    ['{{ book.tide.range }}\n```\n{{book.tide.range}}\n```', '4.2\n```\n4.2\n```'],
    ['{% raw %}\n{{ book.tide.range }}{% endraw %}.'],
    ['`{% raw %}`, ``a ` {% if %}``, \\{% if %} and `{% include "gone.md" %}`\n\n    {% if %}'],
    ['```\n{% include "gone.md" %}\n{% tabs %}\n```'],
  ]) {
    it(`reads ${JSON.stringify(typed)}`, async () => {
      const { files, warnings } = await build(typed);
      assert.deepEqual([files['a.md'], warnings], [text, []]);
    });
  }

  it('warns at the line of a variable that it cannot read, which stays', async () => {
    const { files, warnings } = await build('# A\n\nSee {{ book.constructor }}');
    assert.ok(files['a.md'].endsWith('{{ book.constructor }}'));
    assert.deepEqual(
      warnings.map(({ path, line, message }) => [path, line, message.split(' is not read')[0]]),
      [['src/a.md', 3, 'The tag {{ book.constructor }}']],
    );
  });

  it('takes the title from book.json, does not publish it, and fails at the line of a damaged one', async () => {
    const { data, files } = await build('# A');
    assert.deepEqual([data.site.title, Object.keys(files)], ['Almanac', ['a.md']]);
    assert.ok('book.json' in (await build('# A', {}, read({ dialects: false }))).files);
    for (const text of ['# A', '{{ book.tide }}']) {
      const { path, line } = await failure(build(text, { 'src/book.json': '{\n"title": }' }));
      assert.deepEqual([path, line], ['src/book.json', 2]);
    }
  });

  it('includes Markdown without its front matter, from the root of the language', async () => {
    const { files } = await build('{% include "parts/b c.md" %}', {
      'src/parts/b c.md': '---\ntitle: B\n---\n{% include "/d.md" %}',
      'src/d.md': 'Sea',
      'src/LANGS.md': '* [Deutsch](de/)',
      'src/de/SUMMARY.md': '* [A](deep/a.md)',
      'src/de/deep/a.md': "{% include '/d.md' %}",
      'src/de/d.md': 'Meer',
    });
    assert.deepEqual([files['a.md'], files['de/deep/a.md']], ['Sea', 'Meer']);
  });

  it('fails at an include that is missing or lies outside the project', async () => {
    for (const [target, reason] of [
      ['/gone.md', /src\/gone\.md does not exist/],
      ['/../../b.md', /outside the project/],
    ]) {
      const error = await failure(build(`# A\n{% include "${target}" %}`));
      assert.equal(error.line, 2);
      assert.match(error.reason, reason);
    }
  });
});
