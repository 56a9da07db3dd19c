import assert from 'node:assert/strict';
import { oneReplace, regexReplace, substitute } from 'brocsmith/nodes';
import { Project } from '../../../support/project.js';

const build = (files, node) => new Project(files).build(node);

describe('the replace nodes', () => {
  it('do not count time in which they have no processor', async () => {
    const wait = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600) && 'late';
    const { files } = await build(
      { 'src/a.md': 'x' },
      regexReplace('src', { subs: [{ search: 'x', replace: wait }], timeout: 400 }),
    );
    assert.equal(files['a.md'], 'late');
  });

  it('leave a phrase between bypass marks alone, and operators as they are', async () => {
    const sources = { 'src/a.md': 'A |grey seal pup|, a seal, |no match|.', 'src/a.js': 'f(a|b,seal,c|d)' };
    const { files } = await build(
      sources,
      regexReplace('src', { subs: [{ search: 'seal', replace: 'otter' }], pattern: '*.{md,js}' }),
    );
    assert.deepEqual({ ...files }, { 'a.md': 'A grey seal pup, a otter, |no match|.', 'a.js': 'f(a|b,otter,c|d)' });
  });

  describe('see apostrophes in a page', () => {
    const HTML = "<p title='a&#39;b'>We&#39;re in O&#39;Neil&#39;s boat</p>";
    const sources = { 'src/a.html': HTML, 'src/a.js': 'We&#39;re' };

    it('in words to replace, but not in other files', async () => {
      for (const node of [
        regexReplace('src', { subs: [{ search: "(?<who>we)'re", replace: '$<who> are' }] }),
        oneReplace('src', { actions: [{ type: 'replace', replacePatterns: { "(We)'re": '$1 are' } }] }),
      ]) {
        const { files } = await build(sources, node);
        assert.deepEqual({ ...files }, { 'a.html': HTML.replace('&#39;re', ' are'), 'a.js': 'We&#39;re' });
      }
    });

    it('in words to store, and keep the entities', async () => {
      const rule = { pattern: "[A-Z][\\w']+", flags: 'g', substitute: '[$&]', store: { variable_name: 'words' } };
      const { files, data } = await build(sources, substitute('src', { substitutes: [rule] }));
      assert.deepEqual([...data.book.words], ["We're", "O'Neil's"]);
      assert.equal(files['a.html'], "<p title='a&#39;b'>[We&#39;re] in [O&#39;Neil&#39;s] boat</p>");
    });

    it('unless the rule spells the entity', async () => {
      const { files } = await build(sources, regexReplace('src', { subs: [{ search: /&#39;/, replace: '’' }] }));
      assert.equal(files['a.html'], HTML.replaceAll('&#39;', '’'));
    });
  });
});
