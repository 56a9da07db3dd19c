/** The filters that Jekyll has and LiquidJS lacks, those that must not depend on the machine, and all helpers. */
import { isExternal } from '../../../html/index.js';
import { toDate } from '../../../reading/dates.js';
import { isBlank } from '../../../reading/key-path.js';
import { strftime } from '../../../text/strftime.js';
import { formatNow } from '../../clock.js';
import { type EngineSettings, type Helper, Html, type UserHelper } from '../../engine.js';
import { markdown } from '../../helpers/data.js';
import { absoluteUrl, json } from '../../helpers/formatting.js';
import { random } from '../../random.js';
import type { Rendering } from '../../rendering.js';
import type { Library, Liquid } from './library.js';

const date: Helper = ({ context, ctx }, value, format, timeZone = context.site?.timeZone) => {
  if (isBlank(value)) return value;
  const [pattern, settings] = [String(format ?? '%F %T %z'), { timeZone }];
  if (value === 'now' || value === 'today') return formatNow(ctx, pattern, settings);
  return strftime(toDate(/^\d{9,}$/.test(value) ? Number(value) : value), pattern, settings);
};

const dateInWords =
  (month: string): Helper =>
  (rendering, value, type, style) => {
    const ordinal = style === 'US' ? `${month} %-d%q, %Y` : `%-d%q ${month} %Y`;
    return date(rendering, value, type === 'ordinal' ? ordinal : `%d ${month} %Y`);
  };

/** URLs start at the site's root, and `links` adds a sub-path to them all. */
const relativeUrl: Helper = (_, url) =>
  url === undefined || url === null || isExternal(String(url)) ? url : String(url).replace(/^\/?/, '/');

const JEKYLLS: Record<string, Helper> = {
  date,
  date_to_xmlschema: (rendering, value) => date(rendering, value, '%FT%T%:z'),
  date_to_rfc822: (rendering, value) => date(rendering, value, '%a, %d %b %Y %T %z'),
  date_to_string: dateInWords('%b'),
  date_to_long_string: dateInWords('%B'),
  relative_url: relativeUrl,
  absolute_url: absoluteUrl,
  markdownify: markdown,
  json,
  jsonify: json,
  smartify: (_, text) =>
    String(text ?? '')
      .replace(/---?|\.\.\./g, (marks) => ({ '--': '–', '---': '—' })[marks] ?? '…')
      .replace(/<[^<>]*>|(?<=^|[\s([>])(["'])|(["'])/g, (tag, opening, closing) =>
        opening ? (opening === '"' ? '“' : '‘') : closing ? (closing === '"' ? '”' : '’') : tag,
      ),
  sample(rendering, list, count = 1) {
    const left = [list ?? []].flat();
    const draw = (): unknown => left.splice(random(rendering, [...left.keys()]) as number, 1)[0];
    const drawn = Array.from({ length: Math.min(count, left.length) }, draw);
    return count === 1 ? drawn[0] : drawn;
  },
  // Eleventy's layouts have this one.
  url: (_, url) => url,
};

/** Registers all filters, and gives the helpers, which are tags too. */
export function addFilters(
  liquid: Liquid,
  { toValue }: Library,
  { builtIn, helpers, filters }: EngineSettings,
  current: () => Rendering,
): Record<string, UserHelper> {
  const bound = (all: Readonly<Record<string, Helper>>): Record<string, UserHelper> =>
    Object.fromEntries(Object.entries(all).map(([name, fn]) => [name, (...args) => fn(current(), ...args)]));
  const ours = bound(builtIn);
  const lacking = Object.fromEntries(Object.entries(ours).filter(([name]) => !(name in liquid.filters)));
  for (const [name, fn] of Object.entries({ ...lacking, ...bound(JEKYLLS), ...helpers, ...filters })) {
    liquid.registerFilter(name, function (value, ...given) {
      // LiquidJS passes a named argument as a pair, and helpers take them all as a last object.
      const isNamed = (_: unknown, index: number): boolean => Array.isArray(this.token.args[index]);
      const named = given.filter(isNamed).map(([key, each]) => [key, toValue(each)]);
      const args = [value, ...given.filter((each, index) => !isNamed(each, index))].map(toValue);
      const result = fn.apply(this, named.length > 0 ? [...args, Object.fromEntries(named)] : args);
      return result instanceof Html ? result.text : result;
    });
  }
  return { ...ours, ...helpers };
}
