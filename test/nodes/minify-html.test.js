import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { minifyHtml } from 'brocsmith/nodes';
import { load } from 'cheerio';
import fc from 'fast-check';
import { minify } from '../../build/nodes/minify-html/minify.js';
import { spacedBy } from '../../build/nodes/minify-html/spacing.js';
import { site } from '../support/blog-site.js';
import { processed } from '../support/project.js';

const small = (html) => minify(html, { spaced: [], sheets: [] });

describe('minifyHtml', () => {
  it('takes out comments, quotes and space, but leaves one between elements', () => {
    const html = `<!doctype html>\n<html lang="en">\n  <head>\n  <meta name="a" content="b" />\n  </head>\n<body>
      <!-- note -->
      <p  class="a b"\n id='c' title="">One   <b>two</b> <!-- x --> <i>three</i>\u00a0\u00a0<br/></p>`;
    assert.equal(
      small(html),
      '<!doctype html><html lang=en><head><meta name="a" content="b"></head><body>\n' +
        '<p class="a b" id=c title="">One <b>two</b> <i>three</i>\u00a0\u00a0<br></p>',
    );
  });

  it('leaves what a browser, a script or a server reads as it is', () => {
    for (const html of [
      '<pre><!-- a -->\n  <b class="x">  b  </b><pre>  </pre>  </pre>',
      '<textarea>\n  a  <!-- b --></textarea><code>a  b</code>',
      '<script>a  =  "<!-- b -->"</script><style>a  { }</style>',
      '<script><!--<script></script>  a  "<p  b>" </script>',
      '<svg>  <path d="a"/><text>  b</text></svg><my-editor>  a</my-editor>',
      '<div class=mermaid>\n  mindmap\n    a\n      b\n</div>',
      '<p style=white-space:pre-line>a\n\n  b</p><p class=md:whitespace-pre-wrap>a  b</p>',
      '<!--[if IE]>a<![endif]--><!--#include file="a" --><!-- @license MIT --><!--$-->a<!-- -->b<?php  a ?>',
      '<a href="<?= $a ?>"  b></a>&<!-- a -->amp;',
    ])
      assert.equal(small(html), html);
  });

  it("leaves the white space that the site's stylesheets show, and all under one that it cannot read", async () => {
    const body = '<div class="x poem"><p>a  b</p></div><p id=own>c  d</p><p>e  f</p>';
    const project = site({
      'main.css': '@media print { .post > .poem { white-space: pre-wrap } }',
      'a.html': `<link rel=stylesheet href=/main.css>${body}`,
      'b.html': `<link rel=stylesheet href=//c.test/main.css>${body}`,
      'c.html': `<link rel=stylesheet href=/later.css>${body}`,
      'd.html': `${body}<style>p{white-space:pre}</style>`,
    });
    const builder = project.builder(source('src').pipe(minifyHtml, { keepSpace: '#own' }));
    const gaps = ({ files }) => [...'abcd'].map((name) => files[`${name}.html`].match(/\w {2}\w/g).length);
    assert.deepEqual(gaps(await builder.build()), [2, 3, 3, 3]);
    project.write({ 'src/main.css': '.poem { white-space: pre; color: red }' });
    assert.equal(processed(await builder.build()).minifyHtml, undefined);
    project.write({ 'src/main.css': '' });
    assert.deepEqual(gaps(await builder.build()), [1, 3, 3, 3]);
  });

  it('finds the elements that a selector can mean', () => {
    const marks = (selector) =>
      spacedBy(`/* x{white-space:pre} */ y{white-space:nowrap} ${selector}{content:"}";white-space:pre}`).join(' ');
    assert.deepEqual(
      [
        'PRE, a.b#c',
        '.a :where(p, q)',
        '.a > *',
        '.a + *',
        '[data-x="a b, c"]',
        '.md\\:w',
        '.a{b:c;&:hover',
        'q::before',
      ].map(marks),
      ['pre .b #c', '.a', '.a', '*', '[data-x', '.md:w', '.a', ''],
    );
  });

  it('gives a browser the same elements, attributes and words for any input', () => {
    const pieces = [
      ...[
        '<!doctype html>',
        '<html>',
        '<head>',
        '</head>',
        '<body>',
        '</body>',
        '<title>',
        '</title>',
        '<p>',
        '</p>',
        '<b>',
      ],
      ...[
        '</b>',
        '<pre>',
        '</pre>',
        '<br/>',
        '<div/>',
        '<table>',
        '<td>',
        '<a ',
        '<img ',
        'c="',
        "d='",
        'e=',
        '<!-- x -->',
      ],
      ...['"', "'", '>', '/>', '/', '<', '=', ' ', '  ', '\n', '\n  ', 'a', '&', 'amp;', '<textarea>', '</textarea>'],
    ];
    const shape = (node, exact) => {
      const keeps = exact || node.name === 'pre' || node.name === 'textarea';
      const parts = node.children.map((each) =>
        each.type === 'text' ? each.data : each.attribs ? shape(each, keeps) : '',
      );
      const inside = keeps ? parts.join('') : parts.join('').replace(/\s+/g, ' ');
      const shown = /^(html|head)$/.test(node.name) ? inside.replace(/(^|\)) (?=\(|$)/g, '$1') : inside;
      return `(${node.name}${JSON.stringify(node.attribs)}${shown})`;
    };
    const parsed = (html) => shape(load(html)('html')[0], false);
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 25, size: 'max' }), (html) =>
        assert.equal(parsed(small(html)), parsed(html)),
      ),
      { seed: Number(process.env.LAW_SEED ?? 1), numRuns: Number(process.env.HTML_RUNS ?? 500) },
    );
  });

  it('gets through a page of any depth', () => {
    assert.equal(small('<div  a="b">'.repeat(50_000)), '<div a=b>'.repeat(50_000));
  });
});
