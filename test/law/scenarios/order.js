/** Nodes in wrong orders, so that warnings about order come and go with the edits. */
import { metal, source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const rarely = (...values) => fc.oneof({ weight: 2, arbitrary: pick(undefined) }, pick(...values));
const own = (name, callback) => (input) => metal(input, (_files, ctx) => callback(ctx), { name, cacheKey: {} });

const STEPS = {
  drafts: [nodes.drafts],
  markdown: [nodes.markdown],
  excerpts: [nodes.excerpts],
  permalinks: [nodes.permalinks],
  earlyPermalinks: [nodes.permalinks, { match: '**/*.md' }],
  collections: [nodes.collections, { posts: 'posts/**' }],
  tags: [nodes.tags, { layout: 'page' }],
  inPlace: [nodes.inPlace],
  layouts: [nodes.layouts],
  sitemap: [nodes.sitemap],
  links: [nodes.links],
  gzip: [nodes.gzip],
  minutes: [
    own('minutes', (ctx) => ctx.each('**/*.md', ({ meta }) => meta.long && { meta: { minutes: 9, title: 'Long' } })),
  ],
  nav: [
    own('nav', (ctx) => void Object.assign(ctx.data, { nav: ctx.list('posts/*.html').map((at) => ctx.page(at).url) })),
  ],
};

export default {
  variants: fc.shuffledSubarray(Object.keys(STEPS), { minLength: 4, maxLength: 8 }),
  graph: (_project, names) =>
    names.reduce(
      (node, name) => node.pipe(...STEPS[name]),
      source('src')
        .pipe(nodes.frontMatter)
        .pipe(nodes.metadata, { site: { title: 'Notes', url: 'https://example.com/' } }),
    ),
  groups: [
    {
      paths: ['index.md', 'about.html', 'posts/a.md', 'posts/b.html', 'posts/c.html'].map((name) => `src/${name}`),
      contents: pick(
        '<p>Plain.</p>',
        '<p>At {{ site.title }}.</p>',
        '{% for post in collections.posts %}<a href="{{ post.url }}">{{ post.excerpt }}</a>{% endfor %}',
      ),
      fields: {
        title: pick('Ant', 'Bee', undefined),
        layout: pick('page', undefined),
        draft: rarely(true),
        long: rarely(true),
        tags: rarely(['x'], ['y']),
        permalink: rarely(false),
      },
    },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick(
        '{{title}}{{minutes}}{{{contents}}}',
        '{{{contents}}}{{#each collections.posts}}<a href="{{url}}">{{title}}</a>{{/each}}',
        '{{{contents}}}{{nav}}{{#with next}}<link href="{{url}}">{{/with}}',
      ),
    },
  ],
};
