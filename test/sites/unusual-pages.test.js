import assert from 'node:assert/strict';
import * as nodes from 'brocsmith/nodes';
import { rendered, site, textsOf } from '../support/blog-site.js';

const graph = () =>
  rendered()
    .pipe(nodes.excerpts)
    .pipe(nodes.more)
    .pipe(nodes.collections, { posts: '*.html' })
    .pipe(nodes.feed, { collection: 'posts', content: true });

describe('pages far from the usual', () => {
  it('may have values of 300,000 characters that nearly are an address or a list', async () => {
    const names = [' ', '@', '<', ' <', '('].map((filler) => `a${filler.repeat(300_000)}b c`);
    const pages = names.map((name, index) => [
      `${index}.md`,
      `---\nauthor: "${name}"\ntags: [a${' '.repeat(300_000)}b]\n---\n`,
    ]);
    const { files } = await site(Object.fromEntries(pages)).build(graph());
    assert.deepEqual(
      textsOf(files['rss.xml'], 'creator').map((name, index) => name === names[index]),
      names.map(() => true),
    );
  });

  it('may nest HTML 5,000 deep', async () => {
    const { meta, files } = await site({
      'a.html': `${'<div>'.repeat(5000)}<p>${'<b>'.repeat(5000)}Deep<!-- more -->`,
    }).build(graph());
    const closed = `Deep${'</b>'.repeat(5000)}</p>`;
    assert.ok(meta['a.html'].less.endsWith(closed + '</div>'.repeat(5000)));
    assert.ok(meta['a.html'].excerpt.replace('<!-- more -->', '').endsWith(closed));
    assert.equal(textsOf(files['rss.xml'], 'description').at(-1), meta['a.html'].less);
  });
});
