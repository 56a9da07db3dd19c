import { feature, matcher, metal, type OptionsOf, option, refuse } from 'brocsmith';
import { followAll } from './follow.js';
import { report } from './report.js';
import { LINKING } from './survey.js';

const OPTIONS = {
  /** Fail the build. By default each broken link is a warning. */
  strict: 'boolean',
  /** Warn of an id that is twice in a page. By default true. It never fails the build. */
  duplicateIds: 'boolean',
  /** The files whose links are checked. By default pages, stylesheets, feeds and sitemaps. */
  pattern: 'glob',
  /** Links that are known to lead outside the build: globs for the path, such as `/api/**`, or expressions for the URL. */
  ignore: option<string | RegExp | readonly (string | RegExp)[]>('string', 'regexp', 'array'),
} as const;

/** The options of {@link checkLinks}. */
export interface CheckLinksOptions extends OptionsOf<typeof OPTIONS> {}

/** Reports links, images and fragments within the site that lead nowhere. It changes no file and uses no network. */
export const checkLinks = feature('checkLinks', OPTIONS, (input, options: CheckLinksOptions) => {
  const { strict = false, duplicateIds = true, pattern = LINKING } = options;
  const ignore = [options.ignore ?? []].flat();
  const expressions = ignore.filter((each) => each instanceof RegExp);
  const globs = ignore.filter((each) => typeof each === 'string');
  if (expressions.length + globs.length < ignore.length)
    refuse('checkLinks', 'The option "ignore" must hold globs and regular expressions.');
  const matches = matcher(globs.map((glob) => glob.replace(/^(!?)\/*/, '$1/')));
  const ignores = (url: string, path: string): boolean =>
    matches(path) || matches(`${path}/`) || expressions.some((each) => url.search(each) >= 0);
  return metal(
    input,
    (_files, ctx) => followAll(ctx, { pattern, duplicateIds, ignores }, (found) => report(found, ctx, strict)),
    { name: 'checkLinks', needs: 'whole', writes: {} },
  );
});
