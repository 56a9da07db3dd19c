import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { drafts, frontMatter, infer, markdown } from 'brocsmith/nodes';
import { Project } from '../support/project.js';

const graph = (options) => source('src').pipe(frontMatter).pipe(infer).pipe(drafts).pipe(markdown, options);
const said = ({ warnings }) => warnings.map(({ message }) => /\d+ \w+ \(.*?\)/.exec(message)?.[0] ?? message).sort();

describe('a page that would be published wrong', () => {
  it('is counted in one warning for each kind, which follows edits', async () => {
    const project = new Project({
      'src/a.md': '---json\n{ "draft": true }\n---\nText',
      'src/b.md': '{\n  "title": "B"\n}\nSay draft: true',
      'src/c.html': ';;;\n"title": "C"\n;;;\n',
      'src/d.md': '{ "title": "D", "draft": true }\r\n',
      'src/e.mdx': '---\ndraft: true\n---\n',
      'src/f.adoc': '= F',
    });
    const builder = project.builder(graph());
    assert.deepEqual(said(await builder.build()), [
      '1 page (src/f.adoc)',
      '4 pages (src/a.md, src/b.md, src/c.html and 1 more)',
    ]);
    project.write({ 'src/a.md': '', 'src/b.md': null, 'src/d.md': null, 'src/e.mdx': null });
    assert.deepEqual(said(await builder.build()), ['1 page (src/c.html)', '1 page (src/f.adoc)']);
  });

  it('is one whose front matter markdown meets', async () => {
    const project = new Project({
      'src/a.md': '---\n# Mine\ntags:\n- a\n---\n',
      'src/b.md': '+++\na = 1\n+++\n',
      'src/c.md': '---\nC',
    });
    assert.deepEqual(said(await project.build(source('src').pipe(infer).pipe(markdown))), [
      '2 pages (src/a.md, src/b.md)',
    ]);
  });

  it('is not one that only looks so, or that something renders', async () => {
    const project = new Project({
      'src/a.md': '{{ "a": 1 }}\n\n--- so\n---',
      'src/b.md': '--- Anonymous\n\nSaid nobody.',
      'src/feed.json.njk': '{\n"a": 1\n}',
      'src/c.mdx': '# C',
    });
    for (const options of [{ pattern: '**/*.{md,mdx}' }, { warnUnrendered: false }])
      assert.deepEqual(said(await project.build(graph(options))), []);
  });
});
