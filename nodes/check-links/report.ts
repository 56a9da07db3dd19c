/** The last step of `checkLinks`: telling the user of the faults of all files. */
import { BuildError, type Context, type Page, type Place, urlOf } from 'brocsmith';
import { filesAt, isPage, subPathOf } from '../shared/html/index.js';
import { movedFrom } from '../shared/links/moves.js';
import { isCopy } from '../shared/site/marks.js';
import type { Fault } from './faults.js';

/** How many broken links the error of a strict check lists. */
const SHOWN = 20;

/** Faults of the file at `from`. */
export interface Faulty {
  from: string;
  faults: Fault[];
}

interface Finding {
  /** The path of the file that has the fault. */
  from: string;
  fault: Fault;
  /** How many more pages get the same link from a layout or an excerpt. */
  others: number;
}

function describe({ from, fault, others }: Finding, ctx: Context): string {
  const { url, problem, path, fragment, written } = fault;
  const more = others > 0 ? ` It is on ${others} more ${others === 1 ? 'page' : 'pages'} too.` : '';
  if (problem === 'repeat')
    return `More than one element of ${urlOf(from)} has the id "${fragment}", so links to it lead to the first.${more}`;
  const link = `The link ${written?.text ?? `${url} on ${urlOf(from)}`}`;
  if (problem === 'fragment') return `${link} leads to ${urlOf(path)}, which has no id "${fragment}".${more}`;
  if (problem === 'redirected') return `${link} leads by _redirects to ${urlOf(path)}, which is not there.${more}`;
  if (problem === 'circle') return `${link} leads nowhere: the rules of _redirects send it on without end.${more}`;
  if (problem === 'outside') {
    const maker = isPage(from) ? 'layouts' : `what brings ${from}`;
    return `${link} leaves the site, which is under ${subPathOf(ctx.data.site?.url)}/. Is links() after ${maker}?${more}`;
  }
  const [moved] = filesAt(path.normalize()).flatMap((each) => movedFrom(ctx, each) ?? []);
  if (moved === undefined) return `${link} leads nowhere: there is no ${filesAt(path)[0]}.${more}`;
  const advice = isPage(from)
    ? 'links() mends such links.'
    : `What makes ${from} must come after the nodes that move files.`;
  return `${link} leads nowhere: that file is now at ${urlOf(moved)}. ${advice}${more}`;
}

/** One for each link that an author wrote. Where a layout or an excerpt repeats a link, the pages are only counted. */
function findings(items: readonly Faulty[], ctx: Context): Finding[] {
  const all = items.flatMap(({ from, faults }) => faults.map((fault) => ({ from, fault, others: 0 })));
  const keyOf = ({ fault }: Finding): string => `${fault.problem} ${fault.path}#${fault.fragment}`;
  const isOwn = ({ from, fault }: Finding): boolean => fault.written !== undefined && !isCopy(ctx.meta[from]);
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

function placeOf({ from, fault }: Finding, ctx: Context): Place {
  const [origin, at] = [ctx.origin(from), fault.written?.at];
  // A path of the tree would be taken for that file, whose lines are not those of the source.
  if (at && origin !== undefined && !ctx.page(origin)) return { path: origin, line: at.line };
  return { path: from, near: at?.near };
}

export function report(items: readonly Faulty[], ctx: Context, strict: boolean): undefined {
  const all = findings(items, ctx);
  const broken = all.filter(({ fault }) => fault.problem !== 'repeat');
  const [first] = broken;
  if (strict && first) {
    const lines = broken
      .slice(0, SHOWN)
      .map((each) => `${(ctx.page(each.from) as Page).file.source}: ${describe(each, ctx)}`);
    const head = broken.length === 1 ? '1 link is broken.' : `${broken.length} links are broken.`;
    const rest = broken.length > SHOWN ? ['Turn "strict" off to see them all.'] : [];
    throw new BuildError([head, ...lines, ...rest].join('\n'), placeOf(first, ctx));
  }
  for (const finding of all) ctx.warn(describe(finding, ctx), placeOf(finding, ctx));
}
