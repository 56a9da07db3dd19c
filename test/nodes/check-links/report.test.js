import assert from 'node:assert/strict';
import { checkLinks, layouts, links, permalinks } from 'brocsmith/nodes';
import { PNG, rendered, site } from '../../support/blog-site.js';
import { page } from '../../support/project.js';

const BELOW = { url: 'https://example.com/blog/' };
const report = ({ warnings }) => warnings.map(({ path, line, message }) => `${path}:${line} ${message}`);

describe('the line that checkLinks names', () => {
  async function places(body, others = {}, layout = '{{{contents}}}') {
    const project = site({ 'docs/a.md': body, ...others }, { 'page.hbs': layout });
    const graph = rendered(BELOW).pipe(permalinks).pipe(layouts, { default: 'page' }).pipe(links).pipe(checkLinks);
    return report(await project.build(graph)).map((line) =>
      /:(\w+) The link (.+?) (on|leads)/.exec(line).slice(1, 3).join(' '),
    );
  }

  it('is not that of a good link with the same end or fragment', async () => {
    const body = '[a](https://c.test/tide)\n[b](../tide.md#x)\n[c](c.test/tide)\n[d](b.md#x)';
    assert.deepEqual(await places(body, { 'tide.md': '# X', 'docs/b.md': '' }), ['3 c.test/tide', '4 b.md#x']);
  });

  it('is not in a code sample or a comment', async () => {
    const link = '[a](gone)';
    const body = [`\`${link}\` is gone`, '', '~~~', link, '~~~', '', `<!--\n${link}\n-->`, '', `    ${link}`, '', link];
    assert.deepEqual(await places(body.join('\r\n')), ['13 gone']);
  });

  it('is found in every form of link', async () => {
    const body =
      '![](<a b.png>)\n![](a(1).png)\n<img srcset="x.png 1x,\n y.png 2x"> [r][r]\n<https://example.com/blog/z/>\n\n[r]: r.md';
    assert.deepEqual(
      await places(page({ image: '/i.png' }, body), { 'docs/x.png': PNG }, '<img src="{{image}}">{{{contents}}}'),
      ['2 /i.png', '4 a b.png', '5 a(1).png', '7 y.png', '10 r.md', '8 https://example.com/blog/z/'],
    );
  });

  it("is none for a layout's link that resembles the page's", async () => {
    const found = await places('[b](b/)', { 'docs/b.html': page({ layout: false }) }, '<a href="/b/">{{{contents}}}');
    assert.deepEqual(found, ['undefined /blog/b/']);
  });
});

describe('an id that is twice in a page', () => {
  const checked = (options) => rendered().pipe(layouts, { default: 'page' }).pipe(checkLinks, options);

  it('gets a warning at the line that gives it, also when strict', async () => {
    const project = site(
      {
        'a.md': 'Text\n\n## Side bar\n\n<i id="x"></i>\n<b id=x></b>\n\n<a name="x"></a>',
        'b.md': '<template><p id="side-bar">',
      },
      { 'page.hbs': '<nav id="side-bar"></nav>{{{contents}}}' },
    );
    assert.deepEqual(report(await project.build(checked({ strict: true }))), [
      'src/a.md:3 More than one element of /a.html has the id "side-bar", so links to it lead to the first.',
      'src/a.md:6 More than one element of /a.html has the id "x", so links to it lead to the first.',
    ]);
    assert.deepEqual(report(await project.build(checked({ duplicateIds: false }))), []);
  });

  it('gets one warning when the layout repeats it', async () => {
    const project = site({ 'a.md': '', 'b.md': '', 'c.md': '' }, { 'page.hbs': '<p id="a"><p id="a">' });
    assert.match(report(await project.build(checked())).join('\n'), /^.*the id "a".* 2 more pages too\.$/);
  });
});
