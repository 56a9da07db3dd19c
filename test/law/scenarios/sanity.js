import { merge, source } from 'brocsmith';
import { collections, frontMatter, layouts, markdown, permalinks } from 'brocsmith/nodes';
import fc from 'fast-check';
import { block, Cms, pageDocument } from '../../support/cms.js';

const pick = fc.constantFrom;

/** Each project is a dataset, whose documents are the files in its folder cms/. */
const projects = [];
const cms = await new Cms((dataset) =>
  Object.entries(projects[Number(dataset)].contents('cms')).map(([name, text]) => {
    const { folder = '', ...fields } = JSON.parse(text);
    return pageDocument(name, { slug: { current: folder + name }, ...fields });
  }),
).listen();

const fields = fc.record({
  title: pick('Ant', 'Bee & <C>'),
  folder: pick('', 'posts/'),
  _type: pick('page', 'author'),
  isPage: pick(true, true, false),
  discoverable: pick(true, true, true, false),
  portableTextBody: pick(null, [block('One {{x}}')], [block([['Two', 'strong']]), { _type: 'unknown' }]),
});

export default {
  graph(project) {
    if (!projects.includes(project)) projects.push(project);
    const documents = cms.node({ dataset: String(projects.indexOf(project)), perRequest: 3, allowEmpty: true });
    return merge([documents, source('src').pipe(frontMatter)])
      .pipe(markdown)
      .pipe(permalinks)
      .pipe(collections, { posts: { pattern: 'posts/**', sortBy: 'title' } })
      .pipe(layouts, { default: 'page' });
  },
  groups: [
    { paths: ['cms/a', 'cms/b', 'cms/c', 'cms/d é'], contents: fields.map((each) => JSON.stringify(each)) },
    { paths: ['src/index.md', 'src/posts/local.md'], contents: pick('One', 'Two'), fields: { title: pick('L', 'M') } },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick('{{{contents}}} {{next.url}}', '{{#each data.author}}{{title}}{{portableTextBody}}{{/each}}'),
    },
  ],
};
