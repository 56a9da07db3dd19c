import { metal, source } from 'brocsmith';
import { templatesIn } from 'brocsmith/kit';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;

const renamed = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path.replace('posts/', 'blog/'), text]));

function authors(input) {
  const templates = templatesIn('layouts');
  const callback = async (_files, ctx) => {
    const render = await templates.open(ctx);
    await ctx.each('**/*.html', ({ path, meta }) =>
      meta.author ? { emit: { [meta.author]: ctx.page(path) } } : undefined,
    );
    await ctx.gather(async (name, items) => ({
      files: [{ path: `${name}.htm`, text: await render('author', { posts: items.map(({ value }) => value) }) }],
    }));
  };
  return metal(input, callback, templates.options);
}

export default {
  graph: () =>
    source('src')
      .pipe(nodes.frontMatter)
      .pipe(metal, renamed)
      .pipe(nodes.run, { pattern: '*.txt', command: 'sed', args: ['-f', 'rules.sed'], extension: '.html' })
      .pipe(nodes.editHtml, ($, page) => page.title && $('h1').text(page.title))
      .pipe(authors),
  groups: [
    {
      paths: ['src/posts/a.html', 'src/posts/b.html', 'src/posts/deep/a.html', 'src/c.txt'],
      contents: pick('', '<h1></h1>', '<P>cat'),
      fields: { title: pick('Ant', '<Bee>', undefined), author: pick('ann', 'bob', undefined) },
    },
    { paths: ['rules.sed'], required: true, contents: pick('s/cat/dog/', 's/P/h1/') },
    {
      paths: ['layouts/author.hbs'],
      required: true,
      contents: pick('{{#each posts}}{{title}} {{url}}{{/each}}', '{{#each posts}}{{{contents}}}{{/each}}'),
    },
  ],
};
