import assert from 'node:assert/strict';
import { more } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';

const metaOf = async (node, text, options, name = 'a.md') =>
  (await site({ [name]: text }).build(rendered().pipe(node, options))).meta['a.html'];

describe('more', () => {
  for (const [what, text, expected, options] of [
    ['keeps what precedes the marker', 'One\n\n<!--more-->\n\nTwo', '<p>One</p>'],
    ['closes a list that it cuts', '- a\n- *b <!-- more --> c*\n- d', '<ul>\n<li>a</li>\n<li><em>b</em></li></ul>'],
    ['leaves no empty element', '<ul><li>a<br></li><li><!-- more -->b</li></ul>', '<ul><li>a<br></li></ul>'],
    ['ignores the marker in code and scripts', '`<!-- more -->`\n\n<script>"<!-- more -->"</script>', undefined],
    ['takes text as the marker', 'One [cut] two', '<p>One</p>', { marker: '[cut]' }],
    ['takes an expression', 'One\n\n---\n\nTwo', '<p>One</p>', { marker: /<hr>/g }],
  ]) {
    it(what, async () => assert.equal((await metaOf(more, text, options)).less, expected));
  }

  it('takes another key', async () => {
    assert.deepEqual({ ...(await metaOf(more, 'A<!-- more -->B', { key: 'teaser' })) }, { teaser: '<p>A</p>' });
  });
});
