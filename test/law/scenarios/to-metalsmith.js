import { source } from 'brocsmith';
import { frontMatter, inPlace, markdown, metalsmith, permalinks, toMetalsmith } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;

export default {
  graph: () => {
    const render = (pages) =>
      pages.pipe(markdown).pipe(permalinks).pipe(inPlace, { pattern: '**/*.html', engine: 'handlebars' });
    const plugin = toMetalsmith(render);
    return source('src').pipe(frontMatter).pipe(metalsmith, [plugin], { reads: [] });
  },
  groups: [
    {
      paths: ['src/a.md', 'src/b.md', 'src/deep/c.md'],
      contents: pick('{{title}}', '# {{url}}', '![](p.png)'),
      fields: { title: pick(undefined, 'Ant', 'Bee'), permalink: pick(undefined, undefined, undefined, '/moved/') },
    },
    { paths: ['src/p.png'], contents: pick(Buffer.from([0, 1]), Buffer.from([0, 2])) },
  ],
};
