// The same posts through the whole pipeline.
import { buildClean } from './builds.js';
import { inTurn, median } from './measure.js';
import { compare } from './report.js';
import { saveToServed } from './serve.js';

const BROCFILE = `import { metal, merge, source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';

const newest = { pattern: 'posts/**/*.html', sortBy: 'date', reverse: true };
const list = metal([], () => ({
  'list.hbs': \`<!doctype html><html lang="en"><title>{{title}}</title><h1>{{title}}</h1>
    {{#each pagination.items}}<h2><a href="{{url}}">{{title}}</a></h2>{{{excerpt}}}{{/each}}
    {{#with pagination.previous}}<a href="{{url}}">Newer</a>{{/with}} {{#with pagination.next}}<a href="{{url}}">Older</a>{{/with}}\`,
}), { cacheKey: {} });

export default source('src')
  .pipe(nodes.frontMatter)
  .pipe(nodes.metadata, { site: { title: 'Bench', url: 'https://example.org/blog/', author: 'Bench' } })
  .pipe(nodes.fileMetadata, [{ pattern: 'index.md', metadata: { paginate: 'posts', layout: 'list.hbs' } }])
  .pipe(nodes.markdown)
  .pipe(nodes.excerpts)
  .pipe(nodes.permalinks)
  .pipe(nodes.collections, { posts: newest, latest: { ...newest, limit: 5, refer: false } })
  .pipe(nodes.paginate, { perPage: 20 })
  .pipe(nodes.tags, { layout: 'list.hbs', perPage: 20 })
  .pipe(nodes.layouts, { directory: merge(['layouts', list]) })
  .pipe(nodes.feed, { collection: 'posts' })
  .pipe(nodes.sitemap)
  .pipe(nodes.search, { pattern: 'posts/**' })
  .pipe(nodes.links)
  .pipe(nodes.checkLinks, { strict: true })
  .pipe(nodes.gzip);
`;

export async function wholePipeline(workshop, { runs, edits }) {
  const [small, large] = [1000, 10_000].map((posts) => workshop.blog(posts, 'pipeline', BROCFILE));
  const results = inTurn(Math.min(runs, 3), {
    small: () => buildClean(workshop, small, '\\d+'),
    large: () => buildClean(workshop, large, '\\d+'),
  });
  compare('Whole pipeline, clean build, 10,000 posts', results.large.ms, 'ours at 1,000', results.small.ms, 12);
  const served = median(await saveToServed({ site: large, bin: workshop.bin, edits }));
  compare('Whole pipeline, from a save to the page', served, 'its clean build', results.large.ms, 0.1);
}
