import { BuildError, type Context, type Data } from 'brocsmith';
import { escapeHtml } from '../../html/index.js';
import { existingUrl, withoutPrefix } from '../../languages/links.js';
import { translate } from '../../languages/strings.js';
import { switcherLinks } from '../../languages/switcher.js';
import { isRecord } from '../../reading/key-path.js';
import { absoluteUrl } from '../../site/absolute-url.js';
import { type Language, type Languages, languagesIn, notAvailable } from '../../site/languages.js';
import { translationsOf } from '../../site/marks.js';
import { type Helper, Html } from '../engine.js';

const languagesOf = (ctx: Context): Languages => ctx.memo('languages', () => languagesIn(ctx.data, 'It'));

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
  const { defaultLang } = languagesOf(ctx);
  const alternates = translationsOf(page);
  const fallback = alternates.filter(({ code }) => code === defaultLang).map(({ url }) => ({ code: 'x-default', url }));
  const tags = [...alternates, ...fallback].map(({ code, url }) => {
    const href = escapeHtml(absoluteUrl(url, context.site?.url));
    return `<link rel="alternate" hreflang="${code}" href="${href}">`;
  });
  return new Html(tags.join('\n'));
};

function localized(ctx: Context, url: string, wanted: unknown): string {
  const { available, defaultLang } = languagesOf(ctx);
  const code = wanted ?? defaultLang;
  const language = available.find((each) => each.code === code);
  const codes = available.map((each) => each.code);
  if (!language) throw new BuildError(notAvailable(String(code), codes));
  if (!/^\/(?!\/)/.test(url)) return url;
  const plain = withoutPrefix(
    url,
    codes.filter((each) => each !== defaultLang),
  );
  return existingUrl(ctx, url, language) ?? existingUrl(ctx, plain, language) ?? language.localePrefix + plain;
}

/** A link from the site's root in the page's language, or in `lang`: `/de/contact/` for `/contact/`. */
export const localizeUrl: Helper = ({ ctx, page }, link, lang) => {
  const [url, code] = [String(link ?? ''), (isRecord(lang) ? lang.lang : lang) ?? page.lang];
  return ctx.memo(`localizeUrl ${JSON.stringify(code)} ${url}`, () => localized(ctx, url, code));
};

/**
 * Every language of the site, each with `current`, `translated`, and the `url` of this page in it. Without a
 * translation that is `fallbackUrl`, in that language if it exists so.
 */
export const languageLinks: Helper = ({ ctx, page }, ...args) => switcherLinks(ctx, page, args);

/** For each string, the key of its memo when it was last asked for. Making a key takes longer than all else in `t`. */
const lastAsked = new Map<string, { asked: unknown[]; key: string }>();

function memoKey(name: string, asked: unknown[]): string {
  const last = lastAsked.get(name);
  if (last?.asked.every((value, index) => value === asked[index])) return last.key;
  const key = `t ${JSON.stringify([name, ...asked.map((value) => (value === undefined ? null : String(value)))])}`;
  lastAsked.set(name, { asked, key });
  return key;
}

/** `t "posts.count" count=3`: an interface string from `data.strings`, in the page's language or else the default one. */
export const t: Helper = ({ ctx, variables }, key, values) => {
  const named = isRecord(values) ? values : {};
  const own = (named.lang ?? variables.get('lang')) || undefined;
  const usual =
    ctx.memo('defaultLang', () => ctx.data.languages?.defaultLang) ?? (variables.get('site') as Data)?.lang ?? 'en';
  const find = (given: Data): string =>
    translate(ctx.data, [...new Set([own, usual].filter(Boolean).map(String))], String(key), given);
  const { count, default: otherwise } = named;
  if ((count !== undefined && typeof count !== 'number') || (otherwise !== undefined && typeof otherwise !== 'string'))
    return find(named);
  // The string is found once for all pages, with its placeholders left in.
  const text = ctx.memo(memoKey(String(key), [own, usual, count, otherwise]), () =>
    find({ ...(count !== undefined && { count }), ...(otherwise !== undefined && { default: otherwise }) }),
  );
  return text.includes('{') ? translate({}, [], '', { ...named, default: text }) : text;
};
