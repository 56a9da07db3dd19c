import { once } from 'node:events';
import { createServer } from 'node:http';
import { source } from 'brocsmith';
import { collections, data, frontMatter, layouts, markdown, pagesFromData, remote } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;

/** The server answers for each project with the file in its folder server/, and gives that text as its ETag too. */
const projects = [];
const server = createServer(({ url, headers }, response) => {
  const text = projects[Number(url.slice(1))].contents('server')['stars.json'] ?? '0';
  response.writeHead(headers['if-none-match'] === `"${text}"` ? 304 : 200, { etag: `"${text}"` }).end(text);
});
server.on('connection', (socket) => socket.unref());
await once(server.listen(0, '127.0.0.1').unref(), 'listening');

const row = fc.tuple(pick('Owl', 'Wren', 'Grey Heron', 'Jay', 'Kite', 'Rook'), pick('*One*', 'Two', ''));
const table = fc
  .tuple(pick(',', ';'), fc.uniqueArray(row, { maxLength: 4, selector: ([name]) => name }))
  .map(([separator, rows]) => [['name', 'notes'], ...rows].map((cells) => cells.join(separator)).join('\n'));

export default {
  graph(project) {
    if (!projects.includes(project)) projects.push(project);
    const stars = remote(`http://127.0.0.1:${server.address().port}/${projects.indexOf(project)}`, { path: 'n.json' });
    return source('src')
      .pipe(frontMatter)
      .pipe(data, { directory: 'data', keys: { stars, 'site.nav': 'src/nav.yaml' } })
      .pipe(pagesFromData, { from: 'data.birds', path: 'birds/:name', layout: 'page', body: 'notes' })
      .pipe(markdown)
      .pipe(collections, { birds: { pattern: 'birds/**', sortBy: 'name' } })
      .pipe(layouts, { default: 'page' });
  },
  groups: [
    { paths: ['data/birds.csv'], required: true, contents: table },
    { paths: ['data/other.csv', 'data/more.tsv', 'data/most.json'], contents: pick('1', '"a"', '2') },
    { paths: ['server/stars.json'], contents: pick('1', '22', '[3]') },
    { paths: ['src/nav.yaml'], required: true, contents: pick('- a', '- b') },
    { paths: ['src/index.md', 'src/birds/crow.md'], contents: pick('One', 'Two'), fields: { name: pick('L', 'M') } },
    {
      paths: ['layouts/page.hbs'],
      required: true,
      contents: pick('{{name}} {{{contents}}} {{next.url}}', '{{stars}} {{site.nav}} {{{dump data.other}}}'),
    },
  ],
};
