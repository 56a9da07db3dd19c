import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { collections, frontMatter, inPlace, layouts, markdown, metadata, paginate } from 'brocsmith/nodes';
import { Project, page, processed } from '../../../support/project.js';
import { problem, render, withLayouts } from '../../../support/templates.js';

const liquid = (template, settings) => render({ 'a.liquid': template }, settings);

describe('Liquid', () => {
  it("renders layouts in Jekyll's manner", async () => {
    const project = new Project({
      '_layouts/base.html': '<title>{{ page.title | escape }} - {{ site.title }}</title>{{ content }}',
      '_layouts/list.html':
        '---\nlayout: base\n---\n{% for post in paginator.posts %}{% include list.html post=post mark="*" %}{% endfor %}' +
        '{{ page.path }} {{ site.posts.size }} {{ paginator.next_page_path }} {{ site.data.team[0] }} {{ site.categories.sea.size }}{{ site.tags.b[0].title }} {% post_url 2021-02-03-neap %}' +
        ' {% link _posts/2020-01-02-ebb.md %}',
      '_includes/list.html':
        '{{ include.mark }}{{ include.post.date | date_to_string }}{{ include.post.content | strip }}',
      'src/index.md': page({ layout: 'list', title: 'A & B', paginate: 'posts' }),
      'src/_posts/2020-01-02-ebb.md': '---\ndate: 2020-01-02\ncategory: sea\ntags: a b\ntitle: E\n---\nEbb',
      'src/_posts/2021-02-03-neap.md': '---\ndate: 2021-02-03\ncategories: [sea]\n---\nNeap',
    });
    const { files } = await project.build(
      source('src')
        .pipe(frontMatter)
        .pipe(metadata, { site: { title: 'S' }, data: { team: ['Crab'] } })
        .pipe(markdown)
        .pipe(collections, { posts: { pattern: '_posts/**', sortBy: 'date', reverse: true } })
        .pipe(paginate, { perPage: 1 })
        .pipe(layouts, { directory: '_layouts', engine: 'liquid' }),
    );
    assert.equal(
      files['index.html'],
      '<title>A &amp; B - S</title>*03 Feb 2021<p>Neap</p>index.md 2 /page/2/ Crab 2E /_posts/2021-02-03-neap.html /_posts/2020-01-02-ebb.html',
    );
  });

  it('includes by a computed name, beside itself, and as LiquidJS does', async () => {
    const text = await render(
      {
        'post.liquid':
          '{% layout "frame" %}{% block x %}{% include {{ page.kind }}.liquid %}{% include post.liquid %}' +
          '{% include "n", n: 1 %}{% render "n", n: 2 %}{% include_relative n.liquid %}{% endblock %}',
        'frame.liquid': '[{% block x %}{% endblock %}]',
        'wide.liquid': 'w',
        'partials/post.liquid': 'p',
        'n.liquid': '{{ n }}{{ page.kind | slice: 0 }}',
      },
      { fields: { kind: 'wide' } },
    );
    assert.equal(text, '[wp1w2ww]');
  });

  it("has Jekyll's filters, with dates in the site's zone", async () => {
    const data = { site: { url: 'https://example.org/sub/', timeZone: 'Asia/Tokyo' } };
    for (const [template, expected] of [
      ['date | date: "%b %-d, %Y|%e|%l:%M %P|%j|%u|%^a|%%"', 'Mar 2, 2026| 2| 8:30 am|061|1|MON|%'],
      ['date | date_to_xmlschema', '2026-03-02T08:30:00+09:00'],
      ['date | date_to_xmlschema | date_to_rfc822', 'Mon, 02 Mar 2026 08:30:00 +0900'],
      ['date | date_to_long_string: "ordinal", "US"', 'March 2nd, 2026'],
      ['"2026-03-01" | date: "%F %R"', '2026-03-01 00:00'],
      ['"a\nb" | split: "\n" | join: "}}" | append: "{{"', 'a}}b{{'],
      ['nothing | date: "%Y"', ''],
      ['"now" | date: "%Y" | size', '4'],
      ['date | formatDate: "MMMM", locale: "de"', 'März'],
      ['"a.css" | relative_url', '/a.css'],
      ['"/a.css" | absolute_url', 'https://example.org/sub/a.css'],
      ['"*a*" | markdownify | strip', '<p><em>a</em></p>'],
      ['"</script>" | jsonify', '"\\u003c/script\\u003e"'],
      [`'"Ebb" -- <a href="x">b</a>...' | smartify`, '“Ebb” – <a href="x">b</a>…'],
      ['"a,b,c" | split: "," | sample: 3 | sort | array_to_sentence_string', 'a, b, and c'],
    ])
      assert.equal(await liquid(`{{ ${template} }}`, { fields: 'date: 2026-03-01T23:30:00Z', data }), expected);
  });

  it('escapes a title once, however it is printed, and no other value', async () => {
    const template =
      '{{ title }}|{{ page.title | escape }}|{% capture t %}{{ page.title }}!{% endcapture %}{{ t }}|{{ t | escape }}|' +
      '{{ none | default: title }}|{{ title | raw }}|{{ note }}|{{ list }}';
    assert.equal(
      await liquid(template, { fields: { title: '<b> & c', note: '<i>', list: [1, 2] } }),
      '&lt;b&gt; &amp; c|&lt;b&gt; &amp; c|&lt;b&gt; &amp; c!|&lt;b&gt; &amp; c!|&lt;b&gt; &amp; c|<b> & c|<i>|12',
    );
  });

  it('takes helpers as filters and tags, and shows code', async () => {
    const options = { helpers: { show: (...args) => JSON.stringify(args) } };
    assert.equal(
      await liquid('{% show %}{% show 1, "a" b=title c: 2 %}{{ 1 | show: 2, b: 3 }}', {
        options,
        fields: { title: 'T' },
      }),
      '[][1,"a",{"b":"T","c":2}][1,2,{"b":3}]',
    );
    assert.equal(
      await liquid('{% highlight html linenos %}\n<b>\n{% endhighlight %}'),
      '<pre><code class="language-html">&lt;b&gt;</code></pre>',
    );
  });

  it('renders a page again only for what it read', async () => {
    const project = new Project({
      'layouts/l.liquid':
        '{{ site.title }}{{ "now" | date: "%Y" | size }}{% if page.wide %}{% render "w" %}{% endif %}',
      'layouts/w.liquid': 'w',
      'src/a.html': page({ layout: 'l', wide: true }),
      'src/b.html': page({ layout: 'l' }),
    });
    async function build(site) {
      const result = await project.build(withLayouts({}, { site }), { cacheDir: '.cache' });
      return `${processed(result).layouts ?? 0} ${result.files['a.html']}`;
    }
    assert.equal(await build({ title: 'S' }), '2 S4w');
    project.write({ 'src/b.html': page({ layout: 'l', other: 1 }) });
    assert.equal(await build({ title: 'S', other: 1 }), '0 S4w');
    project.write({ 'layouts/w.liquid': 'v' });
    assert.equal(await build({ title: 'S' }), '1 S4v');
    assert.equal(await build({ title: 'T' }), '2 T4v');
  });

  it('gives the file and line of an error', async () => {
    for (const [templates, expected] of [
      [{ 'a.liquid': '\n{{ 1 | upcas }}' }, 'a.liquid:2 There is no filter "upcas". Did you mean "upcase"?'],
      [{ 'a.liquid': '\n{% feed_meta %}' }, 'a.liquid:2 There is no tag "feed_meta". A function in "helpers"'],
      [{ 'a.liquid': '\n{% include gone.html %}' }, 'a.liquid:2 The include "gone.html" is not in layouts/.'],
      [{ 'a.liquid': '\n\n{% render "gone" %}' }, 'a.liquid:3 The include "gone" is not in layouts/.'],
      [{ 'a.liquid': '{% render "b" %}', 'b.liquid': '\n{{ "x" | date }}' }, 'b.liquid:2 "x" is not a date.'],
      [
        {
          'a.liquid': '{% layout "b" %}\n{% block x %}\n{% link x.md %}{% endblock %}',
          'b.liquid': '{% block x %}{% endblock %}',
        },
        'a.liquid:3 There is no file "x.md".',
      ],
      [{ 'a.liquid': '{% render "a" %}' }, 'a.liquid:1 Templates nest over 100 deep'],
    ]) {
      const told = await problem(render(templates));
      assert.ok(told.startsWith(`layouts/${expected}`), told);
    }
  });

  it('says what Jekyll would have filled in, and when Liquid is read as Handlebars', async () => {
    const project = new Project({
      'layouts/a.liquid': '\n{{ site.posts.size }}',
      'layouts/b.html': '<p>\n{% if wide %}w{% endif %}',
      'src/a.html': page({ layout: 'a' }),
      'src/b.html': page({ layout: 'b' }),
    });
    const { warnings } = await project.build(withLayouts());
    const told = warnings.map(({ path, line, message }) => `${path}:${line} ${message}`).sort();
    assert.match(told[0], /^layouts\/a.liquid:2 site.posts is not set. Add .pipe\(collections/);
    assert.match(told[1], /^layouts\/b.html:2 .*engine: 'liquid'/);
  });

  it('renders pages in place', async () => {
    const project = new Project({ 'src/feed.xml.liquid': '{{ page.url }}' });
    assert.deepEqual({ ...(await project.build(inPlace('src'))).files }, { 'feed.xml': '/feed.xml' });
  });
});
