import { BuildError } from 'brocsmith';
import { escapeHtml } from '../../html/index.js';
import { type Alternate, existingUrl, withoutPrefix } from '../../i18n/links.js';
import { translate } from '../../i18n/strings.js';
import { switcherLinks } from '../../i18n/switcher.js';
import { isRecord } from '../../reading/key-path.js';
import { absoluteUrl } from '../../site/absolute-url.js';
import { type Language, languagesIn, notAvailable } from '../../site/languages.js';
import { type Helper, Html } from '../engine.js';

/** `/about/` for `/de/about/`. The languages, codes or `{ code }`, and the default one are the site's unless given. */
export const stripLocalePrefix: Helper = ({ ctx }, url, locales, defaultLocale) => {
  const languages: (string | Language)[] | undefined = locales ?? ctx.data.languages?.available;
  if (!url || !Array.isArray(languages)) return url;
  const unprefixed = defaultLocale ?? ctx.data.languages?.defaultLang;
  const codes = languages.map((each) => (typeof each === 'string' ? each : each.code));
  return withoutPrefix(
    String(url),
    codes.filter((code) => code !== unprefixed),
  );
};

/** A `<link rel="alternate">` for each language that the page exists in, and `x-default` for the default one. */
export const hreflang: Helper = ({ ctx, context, page }) => {
  const { defaultLang } = languagesIn(ctx.data, 'It');
  const alternates: Alternate[] = page.alternates ?? [];
  const fallback = alternates.filter(({ code }) => code === defaultLang).map(({ url }) => ({ code: 'x-default', url }));
  const tags = [...alternates, ...fallback].map(({ code, url }) => {
    const href = escapeHtml(absoluteUrl(url, context.site?.url));
    return `<link rel="alternate" hreflang="${code}" href="${href}">`;
  });
  return new Html(tags.join('\n'));
};

/** A link from the site's root in the page's language, or in `lang`: `/de/contact/` for `/contact/`. */
export const localizeUrl: Helper = ({ ctx, page }, link, lang) => {
  const { available, defaultLang } = languagesIn(ctx.data, 'It');
  const code = (isRecord(lang) ? lang.lang : lang) ?? page.lang ?? defaultLang;
  const language = available.find((each) => each.code === code);
  const codes = available.map((each) => each.code);
  if (!language) throw new BuildError(notAvailable(String(code), codes));
  const url = String(link ?? '');
  if (!/^\/(?!\/)/.test(url)) return url;
  const plain = withoutPrefix(
    url,
    codes.filter((each) => each !== defaultLang),
  );
  return existingUrl(ctx, url, language) ?? existingUrl(ctx, plain, language) ?? language.localePrefix + plain;
};

/**
 * Every language of the site, each with `current`, `translated`, and the `url` of this page in it. Without a
 * translation that is `fallbackUrl`, in that language if it exists so.
 */
export const languageLinks: Helper = ({ ctx, page }, ...args) => switcherLinks(ctx, page, args);

/** `t "posts.count" count=3`: an interface string from `data.strings`, in the page's language or else the default one. */
export const t: Helper = ({ ctx, context }, key, values) => {
  const named = isRecord(values) ? values : {};
  const langs = [named.lang ?? context.lang, ctx.data.languages?.defaultLang ?? context.site?.lang ?? 'en'];
  return translate(ctx.data, [...new Set(langs.filter(Boolean).map(String))], String(key), named);
};
