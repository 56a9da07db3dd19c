import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { book, frontMatter, infer, markdown, permalinks, repository } from 'brocsmith/nodes';
import { Project } from '../support/project.js';

const read = () => source('src').pipe(frontMatter).pipe(infer);
const site = (options) => read().pipe(book, options).pipe(markdown).pipe(permalinks);
const inSrc = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text]));
const build = (files, node = site()) => new Project(inSrc(files)).build(node);

describe('repository', () => {
  const files = {
    'guide/a b.md': '[1](../../LICENSE#top) ![2](../../logo.png) [3](../c.md) [4](../../docs/c.md) [5](/docs/c.md)',
  };
  const linked = (options) => build(files, source('src').pipe(markdown).pipe(repository, options));

  it('sends the links that leave the folder there, and says where a page is edited', async () => {
    const { files, meta } = await linked({ url: 'https://example.org/sea/tides/tree/main/docs' });
    assert.deepEqual(files['guide/a b.html'].match(/(?<=(href|src)=")[^"]*/g), [
      'https://example.org/sea/tides/blob/main/LICENSE#top',
      'https://example.org/sea/tides/raw/main/logo.png',
      '../c.md',
      '/c.md',
      '/c.md',
    ]);
    assert.equal(meta['guide/a b.html'].editUrl, 'https://example.org/sea/tides/edit/main/docs/guide/a%20b.md');
  });

  it('warns of such links while it has no address, and refuses a wrong one', async () => {
    assert.match((await linked({})).warnings[0].message, /Links leave the source folder in 1 page/);
    assert.throws(() => repository('src', { url: 'sea/tides' }), /"url" must be an address/);
  });
});
