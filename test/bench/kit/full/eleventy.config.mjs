// The full site for Eleventy: the same pages, feed and sitemap. Like Hugo, it has no search and no link check.
import { readFileSync } from 'node:fs';

const PER_PAGE = 10;
const long = new Intl.DateTimeFormat('en', { dateStyle: 'long', timeZone: 'UTC' });

const newestFirst = (api) => api.getFilteredByGlob('src/posts/*.md').reverse();

function postsByTag(api) {
  const groups = new Map();
  for (const post of newestFirst(api)) {
    for (const tag of post.data.tags) {
      if (!groups.has(tag)) groups.set(tag, { tag, url: `/tags/${tag}/`, posts: [] });
      groups.get(tag).posts.push(post);
    }
  }
  return [...groups.values()].sort((a, b) => a.tag.localeCompare(b.tag));
}

/** Eleventy cannot paginate within a pagination, so the pages of all lists are one collection. */
function pagesOf(title, url, posts) {
  const count = Math.ceil(posts.length / PER_PAGE);
  const urlOf = (at) => (at < 0 || at >= count ? undefined : at === 0 ? url : `${url}page/${at + 1}/`);
  return Array.from({ length: count }, (_, at) => ({
    title,
    url: urlOf(at),
    newer: urlOf(at - 1),
    older: urlOf(at + 1),
    posts: posts.slice(at * PER_PAGE, (at + 1) * PER_PAGE),
  }));
}

export default function (config) {
  config.addGlobalData('site', { title: 'Bench', url: 'https://example.org' });
  config.addPassthroughCopy({ styles: '.' });

  // The filter getNextCollectionItem would search the whole collection for each post.
  config.addCollection('posts', (api) =>
    newestFirst(api).map((post, at, all) => {
      const link = (other) => other && { url: other.url, title: other.data.title };
      Object.assign(post.data, { previous: link(all[at - 1]), next: link(all[at + 1]) });
      return post;
    }),
  );
  config.addCollection('terms', postsByTag);
  config.addCollection('lists', (api) => [
    ...pagesOf('Bench', '/', newestFirst(api)),
    ...postsByTag(api).flatMap(({ tag, url, posts }) => pagesOf(tag, url, posts)),
  ]);

  config.addFilter('day', (date) => long.format(date));
  config.addFilter('minutes', (html) => Math.ceil(html.split(' ').length / 200));
  config.addFilter('excerpt', (html) => /<p>.*?<\/p>/s.exec(html)[0]);
  config.addShortcode('year', () => String(new Date().getUTCFullYear()));

  // src/ is shared with the other tools, so Eleventy's own pages lie outside it.
  config.ignores.add('src/index.md');
  for (const name of ['lists.njk', 'rss.njk', 'sitemap.njk'])
    config.addTemplate(name, readFileSync(`eleventy/pages/${name}`, 'utf8'));

  return {
    markdownTemplateEngine: false,
    dir: { input: 'src', output: 'out-eleventy', includes: '../eleventy/includes', data: '../data' },
  };
}
