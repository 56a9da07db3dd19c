import {
  BuildError,
  type Context,
  checkOptions,
  type Input,
  matcher,
  metal,
  type Node,
  type Page,
  type Pattern,
  type Place,
  refuse,
  type TreeReader,
  urlOf,
} from 'brocsmith';
import { filesAt, isPage, subPathOf } from '../html/index.js';
import { type Fault, faultsIn } from './faults.js';
import { type Moves, movesIn, usingMoves } from './moves.js';

/** The options of {@link checkLinks}. */
export interface CheckLinksOptions {
  /** Fail the build. By default each broken link is a warning. */
  strict?: boolean;
  /** Warn of an id that is twice in a page. By default true. It never fails the build. */
  duplicateIds?: boolean;
  /** The files whose links are checked. By default pages, stylesheets, feeds and sitemaps. */
  pattern?: Pattern;
  /** Links that are known to lead outside the build: globs for the path, such as `/api/**`, or expressions for the URL. */
  ignore?: string | RegExp | readonly (string | RegExp)[];
}

const LINKING = '**/*.{html,htm,css,xml,rss,atom,json}';
const SURVEY = new URL('./survey.js', import.meta.url);
/** How many broken links the error of a strict check lists. */
const SHOWN = 20;

interface Finding {
  page: Page;
  fault: Fault;
  /** How many more pages get the same link from a layout or an excerpt. */
  others: number;
}

function describe({ page, fault, others }: Finding, tree: TreeReader, moves: Moves): string {
  const { url, problem, path, fragment, written } = fault;
  const more = others > 0 ? ` It is on ${others} more ${others === 1 ? 'page' : 'pages'} too.` : '';
  if (problem === 'repeat')
    return `More than one element of ${page.file.url} has the id "${fragment}", so links to it lead to the first.${more}`;
  const link = `The link ${written?.text ?? `${url} on ${page.file.url}`}`;
  if (problem === 'fragment') return `${link} leads to ${urlOf(path)}, which has no id "${fragment}".${more}`;
  if (problem === 'outside') {
    const maker = isPage(page.file.path) ? 'layouts' : `what brings ${page.file.path}`;
    return `${link} leaves the site, which is under ${subPathOf(tree.data.site?.url)}/. Is links() after ${maker}?${more}`;
  }
  const moved = filesAt(path.normalize()).flatMap(
    (each) => (Object.hasOwn(moves, each) ? moves[each] : undefined) ?? [],
  );
  if (moved[0] === undefined) return `${link} leads nowhere: there is no ${filesAt(path)[0]}.${more}`;
  const advice = isPage(page.file.path)
    ? 'links() mends such links.'
    : `What makes ${page.file.path} must come after the nodes that move files.`;
  return `${link} leads nowhere: that file is now at ${urlOf(moved[0])}. ${advice}${more}`;
}

/** One for each link that an author wrote. Where a layout or an excerpt repeats a link, the pages are only counted. */
function findings(tree: TreeReader, pattern: Pattern): Finding[] {
  const all = tree.list(pattern).flatMap((path) => {
    const page = tree.page(path) as Page;
    return ((page.linkFaults ?? []) as Fault[]).map((fault): Finding => ({ page, fault, others: 0 }));
  });
  const keyOf = ({ fault }: Finding): string => `${fault.problem} ${fault.path}#${fault.fragment}`;
  const isOwn = ({ page, fault }: Finding): boolean => fault.written !== undefined && !page.copyOf;
  const firsts = new Map(
    all
      .filter(isOwn)
      .reverse()
      .map((finding) => [keyOf(finding), finding]),
  );
  return all.filter((finding) => {
    if (isOwn(finding)) return true;
    const first = firsts.get(keyOf(finding));
    if (first) first.others++;
    else firsts.set(keyOf(finding), finding);
    return !first;
  });
}

function report(ctx: Context, pattern: Pattern, strict: boolean, duplicateIds: boolean): void {
  const tree = ctx.inputs.checked as TreeReader;
  const all = findings(tree, pattern).filter(({ fault }) => duplicateIds || fault.problem !== 'repeat');
  if (all.length === 0) return;
  const found = all.filter(({ fault }) => fault.problem !== 'repeat');
  const [first] = found;
  const moves = movesIn(tree);
  const placeOf = ({ page, fault }: Finding): Place => {
    const [origin, at] = [tree.origin(page.file.path), fault.written?.at];
    // A path of the tree would be taken for that file, whose lines are not those of the source.
    if (at && origin !== undefined && !tree.page(origin)) return { path: origin, line: at.line };
    return { path: page.file.path, near: at?.near };
  };
  if (strict && first) {
    const lines = found.slice(0, SHOWN).map((each) => `${each.page.file.source}: ${describe(each, tree, moves)}`);
    const head = found.length === 1 ? '1 link is broken.' : `${found.length} links are broken.`;
    const rest = found.length > SHOWN ? ['Turn "strict" off to see them all.'] : [];
    throw new BuildError([head, ...lines, ...rest].join('\n'), placeOf(first));
  }
  for (const finding of all) ctx.warn(describe(finding, tree, moves), placeOf(finding));
}

/** Reports links, images and fragments within the site that lead nowhere. It changes no file and uses no network. */
export function checkLinks(input: Input, options: CheckLinksOptions = {}): Node {
  checkOptions('checkLinks', options, {
    strict: 'boolean',
    duplicateIds: 'boolean',
    pattern: 'glob',
    ignore: ['string', 'regexp', 'array'],
  });
  const { strict = false, duplicateIds = true, pattern = LINKING } = options;
  const ignore = [options.ignore ?? []].flat();
  const expressions = ignore.filter((each) => each instanceof RegExp);
  const globs = ignore.filter((each) => typeof each === 'string');
  if (expressions.length + globs.length < ignore.length)
    refuse('checkLinks', 'The option "ignore" must hold globs and regular expressions.');
  const matches = matcher(globs.map((glob) => glob.replace(/^(!?)\/*/, '$1/')));
  const ignores = (url: string, path: string): boolean =>
    matches(path) || matches(`${path}/`) || expressions.some((each) => url.search(each) >= 0);
  const surveyed = metal(
    input,
    (_files, ctx) => {
      const siteUrl = ctx.data.site?.url;
      const host = typeof siteUrl === 'string' && URL.canParse(siteUrl) ? new URL(siteUrl).host : undefined;
      return ctx.each(LINKING, { module: SURVEY, options: { host } });
    },
    { name: 'checkLinks survey', cacheKey: {} },
  );
  const checked = metal(
    surveyed,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        const linkFaults = faultsIn(file, ctx, ignores);
        return linkFaults.length > 0 ? { meta: { linkFaults } } : undefined;
      }),
    { name: 'checkLinks follow', uses: usingMoves(input, 'checkLinks'), cacheKey: { pattern, ignore } },
  );
  return metal(input, (_files, ctx) => report(ctx, pattern, strict, duplicateIds), {
    name: 'checkLinks',
    uses: { checked },
    cacheKey: { pattern, strict, duplicateIds },
  });
}
