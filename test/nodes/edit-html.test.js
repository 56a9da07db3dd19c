import assert from 'node:assert/strict';
import { editHtml, frontMatter } from 'brocsmith/nodes';
import { failure, Project } from '../support/project.js';

describe('editHtml', () => {
  const ODD = '<!DOCTYPE html>\r\n<P class=a>1 &lt; 2 &copy;<br/>';

  it('changes a body or a whole page, keeps text as text, and leaves the bytes of other pages', async () => {
    const project = new Project({
      'src/body.html': '---\ntitle: <b>\n---\n<h1></h1>',
      'src/whole.html': '---\ntitle: W\n---\n<!-- a --><!doctype html><title>é</title><h1></h1>',
      'src/odd.html': ODD,
    });
    const { files } = await project.build(
      editHtml(frontMatter('src'), async ($, page) => $('h1').text(await page.title)),
    );
    assert.deepEqual(
      { ...files },
      {
        'body.html': '<h1>&lt;b&gt;</h1>',
        'odd.html': ODD,
        'whole.html': '<!-- a --><!DOCTYPE html><html><head><title>é</title></head><body><h1>W</h1></body></html>',
      },
    );
  });

  it('is remembered for each page from builder to builder, by what the function uses', async () => {
    const project = new Project({ 'src/a.html': '<p>a</p>', 'src/b.html': '<p>b</p>' });
    const build = async (name) => {
      const node = editHtml('src', ($) => $('p').addClass(name));
      const { files, nodes } = await project.build(node, { cacheDir: 'cache' });
      return [files['a.html'], nodes.at(-1).processed];
    };
    assert.deepEqual(await build('x'), ['<p class="x">a</p>', 2]);
    project.write({ 'src/b.html': '<p>c</p>' });
    assert.deepEqual(await build('x'), ['<p class="x">a</p>', 1]);
    assert.deepEqual(await build('y'), ['<p class="y">a</p>', 2]);
  });

  it('names the page on which the function fails', async () => {
    const error = await failure(new Project({ 'src/a.html': '' }).build(editHtml('src', ($) => $('p')[0].name)));
    assert.equal(error.path, 'src/a.html');
  });
});
