import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { HtmlReader, scanHtml } from '../../../../build/nodes/shared/html/index.js';
import { ourTokens, theirTokens } from './tokens.js';

const PIECES = [
  ...'<<<>>>//=="\'"\' \n\t\f\r!?-]aé😀&',
  ...[
    '<a',
    '<A ',
    '</a',
    '<p>',
    '</p>',
    '<br/>',
    ' href',
    ' HREF=',
    ' id="x"',
    ' b c d e f g h i j k l m n',
    '__proto__',
  ],
  ...['<!--', '-->', '--!>', '<!', '<![CDATA[', ']]>', '<!DOCTYPE', '<!doc', '<?', '</>', '<svg>', '</svg>', '<math/>'],
  ...['script', 'STYLE', 'title', 'textarea', 'iframe', 'noembed', 'noframes', 'xmp'].flatMap((name) => [
    `<${name}`,
    `<${name}>`,
    `</${name}`,
  ]),
  '<plaintext',
];
// htmlparser2 reports what is left of a tag that the input ends within as text, and a browser drops it.
const soup = fc
  .string({ unit: fc.constantFrom(...PIECES), maxLength: 40, size: 'max' })
  .filter((html) => !/<[a-z]+$/i.test(html));
const holds = (check) =>
  fc.assert(fc.property(soup, check), {
    seed: Number(process.env.LAW_SEED ?? 1),
    numRuns: Number(process.env.HTML_RUNS ?? 3000),
  });

describe('HtmlReader', () => {
  it('finds what htmlparser2 finds in any input', () => {
    holds((html) => assert.deepEqual(ourTokens(html), theirTokens(html)));
  });

  it('finds what htmlparser2 finds in the layouts, components and docs of this project', () => {
    const paths = ['fixtures/site', 'themes/files', 'components', 'docs'].flatMap((folder) =>
      readdirSync(folder, { recursive: true })
        .filter((path) => /\.(html|njk|hbs|svg|md)$/.test(path))
        .map((path) => `${folder}/${path}`),
    );
    assert.ok(paths.length > 20);
    for (const path of paths) {
      const html = readFileSync(path, 'utf8');
      assert.deepEqual(ourTokens(html), theirTokens(html), path);
    }
  });

  it('gives tokens that cover the text', () => {
    holds((html) => {
      const reader = new HtmlReader(html);
      let text = '';
      while (reader.next()) text += reader.text;
      assert.equal(text, html);
    });
  });

  it('decodes attributes, and tells raw text from other text', () => {
    const reader = new HtmlReader('x<Script async src="a&amp;b">1<2</script>y');
    assert.ok(reader.nextTag());
    assert.deepEqual(
      ['async', 'src', 'type'].map((name) => reader.attribute(name)),
      ['', 'a&b', undefined],
    );
    assert.deepEqual([reader.next(), reader.raw, reader.name, reader.text], ['text', true, 'script', '1<2']);
    assert.deepEqual([reader.next(), reader.next(), reader.raw, reader.nextTag()], ['close', 'text', false, false]);
  });

  it('gets through input that is deep, long or never closed', () => {
    const many = (piece) => piece.repeat(100_000);
    const attributes = Array.from({ length: 50_000 }, (_, index) => ` a${index}=1`).join('');
    for (const html of [
      many('<div>'),
      many('< '),
      `<p${attributes}>`,
      `<script>${many('</scrip')}</script>`,
      `<!--${many('--!')}-->`,
      `<style>url(#a)${many('/* ')}</style>`,
      `<style>${many('url(')}</style>`,
      `<style>url(${many(' ')}</style>`,
      `<p style="${many('url(&quot;')}">`,
      `<meta http-equiv=refresh content="0;${many('  ')}">`,
      `<img srcset="a${many(',')} ">`,
    ])
      assert.equal(scanHtml(`${html}<a href=last>`).references.at(-1).url, 'last');
  });
});
