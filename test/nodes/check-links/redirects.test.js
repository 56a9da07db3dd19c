import assert from 'node:assert/strict';
import { checkLinks, permalinks } from 'brocsmith/nodes';
import { rendered, site } from '../../support/blog-site.js';

const linking = (...urls) => urls.map((url) => `[x](${url})`).join('\n');
const messages = ({ warnings }) => warnings.map(({ line, message }) => `${line} ${message}`);

describe('checkLinks, with a _redirects file', () => {
  it('follows the rules to their end', async () => {
    const project = site({
      'b.md': '## There',
      _redirects: `/old /older\n/older /b/\n/news/* /:splat\n/api/* https://example.org/:splat 200\n/shop id=:id /:id/
        /round /about\n/about /round\n/top /b/#there\n/* /b/ 404`,
      'a.md': linking(
        ...['/old/#there', '/news/b/', '/api/x', 'https://example.com/shop?id=b', '/top#other'],
        ...['/old#gone', '/news/c/', '/round', '/shop'],
      ),
    });
    assert.deepEqual(messages(await project.build(rendered().pipe(permalinks).pipe(checkLinks))), [
      '6 The link /old#gone leads to /b/, which has no id "gone".',
      '7 The link /news/c/ leads by _redirects to /c/, which is not there.',
      '8 The link /round leads nowhere: the rules of _redirects send it on without end.',
      '9 The link /shop leads nowhere: there is no shop.',
    ]);
  });

  it('reads paths from the root of the host, and notices when the file comes, changes or goes', async () => {
    const project = site({ 'a.md': linking('/blog/old/') });
    const builder = project.builder(rendered({ url: 'https://example.com/blog/' }).pipe(checkLinks));
    const counts = [];
    for (const rules of [null, '/blog/old /blog/a.html', '/old /a.html', '/blog/* /blog/a.html', null]) {
      project.write({ 'src/_redirects': rules });
      counts.push((await builder.build()).warnings.length);
    }
    assert.deepEqual(counts, [1, 0, 1, 0, 1]);
  });
});
