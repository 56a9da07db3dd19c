import type { Data, Page } from 'brocsmith';
import { escapeHtml } from '../kit.js';
import type { Head } from '../shared/html/index.js';
import { translationsOf } from '../shared/site/marks.js';
import { namesIn, textOf } from '../shared/site/pages.js';
import type { Facts } from './facts.js';

/** Open Graph writes `pt_BR`. `site.locale` can give a language its region. */
function localeOf(lang: string | undefined, site: Data): string | undefined {
  const given = textOf(site.locale);
  const [language = '', ...rest] = (lang ?? given ?? '').toLowerCase().split(/[-_]/);
  const region = rest.find((part) => part.length === 2);
  if (region !== undefined) return `${language}_${region.toUpperCase()}`;
  return given?.toLowerCase().startsWith(language) && /^[a-z]+[-_]/.exec(given)?.[0].length === language.length + 1
    ? localeOf(given, {})
    : language || undefined;
}

function handleIn(value: unknown): string | undefined {
  const name = typeof value === 'string' ? /(?:^|[@/])(\w+)\/?$/.exec(value.trim())?.[1] : undefined;
  return name && `@${name}`;
}

type Contents = Record<string, string | undefined | (string | undefined)[]>;

function openGraph(page: Page, facts: Facts): Contents {
  const { site, lang, type } = facts;
  const others = translationsOf(page).filter(({ code }) => code !== lang);
  return {
    'og:type': type,
    'og:site_name': facts.siteName,
    'og:title': facts.title,
    'og:description': facts.description,
    'og:url': facts.url,
    'og:image': facts.image,
    'og:image:alt': facts.imageAlt,
    'og:locale': localeOf(lang, site),
    'og:locale:alternate': others.map((each) => localeOf(textOf(each?.code) ?? '', site)),
    ...(type === 'article' && {
      'article:published_time': facts.published,
      'article:modified_time': facts.updated === facts.published ? undefined : facts.updated,
      'article:tag': namesIn(page.tags),
    }),
  };
}

const twitter = ({ site, title, description, image, imageAlt }: Facts, head: Head): Contents => ({
  'twitter:card': image === undefined && !head.metas.has('twitter:image') ? 'summary' : 'summary_large_image',
  'twitter:site': handleIn(site.twitter),
  'twitter:creator': handleIn(site.social?.twitterCreator),
  'twitter:title': title,
  'twitter:description': description,
  'twitter:image': image,
  'twitter:image:alt': head.metas.has('twitter:image') ? undefined : imageAlt,
});

/** The title, links and `<meta>` tags that `head` lacks. */
export function missingTags(page: Page, facts: Facts, head: Head): string[] {
  const { title, description, robots, keywords, url, hidden } = facts;
  const tags: string[] = [];
  const add = (attribute: string, contents: Contents): void => {
    for (const [name, values] of Object.entries(contents))
      for (const value of head.metas.has(name) ? [] : Array.isArray(values) ? values : [values])
        if (value) tags.push(`<meta ${attribute}="${name}" content="${escapeHtml(value)}">`);
  };
  if (head.title === undefined && title !== undefined) tags.push(`<title>${escapeHtml(title)}</title>`);
  add('name', { description, keywords: keywords.join(', '), robots });
  // Beside noindex, a canonical link says the opposite.
  if (head.canonical === undefined && !hidden) tags.push(`<link rel="canonical" href="${escapeHtml(url)}">`);
  add('property', openGraph(page, facts));
  add('name', twitter(facts, head));
  return tags;
}
