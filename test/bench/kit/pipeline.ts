import { metal, merge, source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';

const newest = { pattern: 'posts/**/*.html', sortBy: 'date', reverse: true };
const list = metal([], () => ({
  'list.hbs': `<!doctype html><html lang="en"><title>{{title}}</title><main><h1>{{title}}</h1>
    {{#each pagination.items}}<h2><a href="{{url}}">{{title}}</a></h2>{{{excerpt}}}{{/each}}
    {{#with pagination.previous}}<a href="{{url}}">Newer</a>{{/with}} {{#with pagination.next}}<a href="{{url}}">Older</a>{{/with}}</main>`,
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
