import assert from 'node:assert/strict';
import { metal } from 'brocsmith';
import { frontMatter, inPlace, layouts, markdown } from 'brocsmith/nodes';
import { load } from 'cheerio';
import fc from 'fast-check';
import { block, Cms, pageDocument } from '../../support/cms.js';
import { Project } from '../../support/project.js';

const link = (href, fields) => ({ markDefs: [{ _key: 'k', _type: 'link', href, ...fields }] });
const item = (text, listItem, level = 1) => block(text, { listItem, level });
const toHtml = (node) => node.pipe(frontMatter).pipe(markdown, { headingIds: false });

/** Each body as a page, after `pipeline`. */
async function convert(bodies, pipeline = (node) => node, options = {}) {
  const name = (index) => String(index).padStart(4, '0');
  const cms = await Cms.start(bodies.map((portableTextBody, index) => pageDocument(name(index), { portableTextBody })));
  const { files, warnings } = await new Project().build(pipeline(cms.node(options)));
  const texts = Object.values(files).map((text) => text.replaceAll(cms.url, 'CMS').trimEnd());
  return Object.assign(texts, { warnings });
}

describe('sanity: Portable Text', () => {
  it('writes a text block of any type, unless a serializer has its name', async () => {
    const blocks = [
      block('Head', { _type: 'prose', style: 'h2' }),
      block('one', { _type: 'prose', listItem: 'bullet' }),
      block('Aside', { _type: 'note' }),
    ];
    const texts = await convert([blocks], undefined, { serializers: { types: { note: () => 'own' } } });
    assert.deepEqual([texts[0], texts.warnings], ['## Head\n\n- one\n\nown', []]);
  });

  it('becomes ordinary Markdown', async () => {
    const [text] = await convert([
      [
        block('Title', { style: 'h2' }),
        block([
          'One, ',
          ['two', 'strong'],
          ' ',
          ['three', 'em'],
          ' ',
          ['four', 'code'],
          '.\nFive: ',
          ['six', 'underline'],
        ]),
        block(''),
        block('Quoted', { style: 'blockquote' }),
        item('a', 'number'),
        item('b', 'bullet', 2),
        item('c', 'number'),
        { _type: 'code', language: 'js', code: 'a("```");' },
      ],
    ]);
    assert.equal(
      text,
      '## Title\n\nOne, **two** *three* `four`.<br>Five: <u>six</u>\n\n> Quoted\n\n1. a\n   - b\n2. c\n\n````js\na("```");\n````',
    );
  });

  it('writes images, slugs and links', async () => {
    const asset = { _ref: 'image-abc-8x6-png' };
    const texts = await convert([
      [{ _type: 'image', asset, alt: 'A "b" <c>', imageId: 'x' }],
      [{ _type: 'image', asset }, { _type: 'image' }],
      [{ _type: 'mainImage', asset }],
      [{ _type: 'slug', current: 'a-*b*' }],
      [block([['in', 'k']], link('/a?b=1&c="2"'))],
      [block([['out', 'k']], link('https://example.org/', { isExternal: true }))],
    ]);
    const url = 'CMS/images/abc123/test/abc-8x6.png';
    assert.deepEqual(
      [...texts],
      [
        `<img src="${url}" alt="A &quot;b&quot; &lt;c&gt;" id="x">`,
        `<img src="${url}" alt="">`,
        url,
        'a-&#42;b&#42;',
        '<a href="/a?b=1&amp;c=&quot;2&quot;">in</a>',
        '<a href="https://example.org/" target="_blank" rel="noopener noreferrer">out</a>',
      ],
    );
  });

  it('drops links that would run a script, and keeps their text', async () => {
    const hrefs = [
      'javascript:a()',
      ' JaVa\tScript:a()',
      '\x01javascript:a()',
      'data:text/html,a',
      'vbscript:a',
      undefined,
    ];
    const texts = await convert(hrefs.map((href) => [block([['text', 'k']], link(href))]));
    assert.deepEqual(
      [...texts],
      hrefs.map(() => 'text'),
    );
  });

  it('keeps lists whole around empty items, lone images and skipped levels', async () => {
    const image = { _type: 'image', asset: { _ref: 'image-abc-8x6-png' } };
    const body = [item('a', 'bullet'), item('', 'bullet', 3), item([image], 'bullet'), item('b', 'number', 2)];
    const $ = load((await convert([body], toHtml))[0]);
    assert.deepEqual([$('body > ul > li').length, $('li > ul > li').length, $('li > ol > li').text()], [2, 1, 'b']);
  });

  it('takes serializers, and warns once of what none covers', async () => {
    const serializers = {
      types: { note: ({ node, escape: safe }) => `<aside>${safe(node.text)}</aside>` },
      marks: { link: ({ mark, children }) => `${children} (${mark.href})` },
      styles: { lead: ({ children }) => `<p class="lead">${children}</p>` },
    };
    const body = [
      { _type: 'note', text: '<b>' },
      block([['a', 'k']], { ...link('/a'), style: 'lead' }),
      { _type: 'constructor' },
      { _type: 'constructor' },
      block([['b', 'glow']]),
    ];
    const texts = await convert([body], undefined, { serializers });
    assert.equal(texts[0], '<aside>&lt;b&gt;</aside>\n\n<p class="lead">a (/a)</p>\n\nb');
    assert.deepEqual(texts.warnings.map(({ message }) => /"(\w+)".*document 0000/.exec(message)[1]).sort(), [
      'constructor',
      'glow',
    ]);
  });

  describe('text stays text', () => {
    const PIECES = [
      ...'*_`~#>-+=|\\[]()!<&"\'{}%:./$ \n\taé1',
      ...[
        'word',
        '**',
        '```',
        '---',
        '+++',
        '1. ',
        '2) ',
        '    ',
        '&amp;',
        '&#42;',
        '<script>',
        '</code>',
        '<!-- more -->',
      ],
      ...[
        '{{title}}',
        '{{> x}}',
        '{% if %}',
        '{# a #}',
        '<%= 1 %>',
        '[a](b)',
        'https://example.org',
        'www.example.org',
        'a@example.org',
      ],
    ];
    const text = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''));
    const TAGS = { strong: 'strong', em: 'em', code: 'code', 'strike-through': 'del', underline: 'u', k: 'a' };
    const span = fc.tuple(
      fc.oneof(text, fc.constantFrom('word', 'a b')),
      fc.subarray(Object.keys(TAGS), { maxLength: 2 }),
    );
    const KINDS = [
      [{}, 'p'],
      [{ style: 'h2' }, 'h2'],
      [{ style: 'blockquote' }, 'blockquote p'],
      [{ listItem: 'bullet', level: 1 }, 'ul li'],
    ];
    const samples = fc.sample(
      fc.record({
        spans: fc.array(span, { minLength: 1, maxLength: 4 }),
        kind: fc.constantFrom(...KINDS),
        href: text,
        code: text,
      }),
      { seed: 1, numRuns: Number(process.env.PORTABLE_TEXT_SAMPLES ?? 300) },
    );
    const bodies = samples.map(({ spans, kind, href, code }) => [
      block(
        spans.map(([words, marks]) => [words, ...marks]),
        { ...kind[0], ...link(`/a${href}b`) },
      ),
      { _type: 'code', language: href, code },
    ]);

    /** Each visible character with the tags around it. */
    const charactersIn = (nodes, tags = []) =>
      nodes.flatMap((node) =>
        node.type === 'text'
          ? [...node.data.replace(/\s/g, '')].map((char) => `${char} ${tags.toSorted()}`)
          : charactersIn(node.children ?? [], [...tags, node.name]),
      );

    const layout = metal([], () => ({ 'page.njk': '{{ portableTextBody | markdown | safe }}' }));
    const PIPELINES = {
      markdown: toHtml,
      'inPlace, then markdown': (node) => toHtml(node.pipe(inPlace)),
      'markdown, then inPlace': (node) => toHtml(node).pipe(inPlace),
      'Handlebars before and after markdown': (node) =>
        toHtml(node.pipe(inPlace, { engine: 'handlebars' })).pipe(inPlace, { engine: 'handlebars' }),
      'the markdown helper': (node) => node.pipe(layouts, { directory: layout, pattern: '**', default: 'page' }),
    };
    for (const [name, pipeline] of Object.entries(PIPELINES)) {
      it(`through ${name}`, async () => {
        const pages = await convert(bodies, pipeline);
        samples.forEach(({ spans, kind, href, code }, index) => {
          const $ = load(pages[index]);
          const shown = JSON.stringify([samples[index], pages[index]]);
          assert.equal($('pre code').text().trimEnd(), code.trimEnd(), shown);
          $('pre').remove();
          const expected = spans.flatMap(([data, marks]) =>
            charactersIn([{ type: 'text', data }], [...kind[1].split(' '), ...marks.map((mark) => TAGS[mark])]),
          );
          assert.deepEqual(charactersIn($('body')[0].children), expected, shown);
          for (const anchor of $('a')) assert.equal(anchor.attribs.href, `/a${href}b`, shown);
        });
      });
    }
  });
});
