/** Follows the links of all surveyed files, in steps that are each redone only as far as an edit reaches. */
import type { Context, Emitted, File, FileResult, GatherResult, Pattern, TreeReader } from 'brocsmith';
import { isPage } from '../shared/html/index.js';
import { partOf } from '../shared/links/parts.js';
import { brokenLinks, faultsIn, type Ignores } from './faults.js';
import type { Faulty } from './report.js';
import type { Survey } from './survey.js';

/** A sitemap changes with every new page, so the links of a generated file with more than these are followed in parts. */
const MANY = 200;
const PARTS = 64;
const FAULTS = 'faults';

function followFile(file: File, survey: Survey, ctx: Context, ignores: Ignores): FileResult {
  if (survey.urls.length > MANY && !isPage(file.path) && file.origin === undefined) {
    const emit: Record<string, string> = {};
    for (const url of survey.urls) {
      const part = partOf(url, PARTS);
      emit[part] = `${emit[part] ?? ''}${url}\0`;
    }
    return { emit };
  }
  const faults = faultsIn(file, survey, ctx, ignores);
  return faults.length > 0 ? { emit: { [FAULTS]: faults } } : undefined;
}

function followPart(key: string, items: readonly Emitted[], ctx: Context, ignores: Ignores): GatherResult {
  const found = items.flatMap(({ from, value }): Faulty[] => {
    if (key === FAULTS) return [{ from, faults: value }];
    const faults = brokenLinks(from, { urls: value.split('\0').slice(0, -1) }, ctx, ignores);
    return faults.map((fault) => ({ from, faults: [{ ...fault, written: { text: fault.url } }] }));
  });
  return found.length > 0 ? { emit: { [FAULTS]: found } } : undefined;
}

/** Calls `report` with the faults in the order of their files, if there are any. It needs the input `surveys`. */
export async function followAll(
  ctx: Context,
  pattern: Pattern,
  isSurveyed: (path: string) => boolean,
  ignores: Ignores,
  report: (found: Faulty[]) => undefined,
): Promise<void> {
  // It reads the survey and not the page, so an edit that leaves the links alone ends here.
  await ctx.each(pattern, (file) => {
    const survey = isSurveyed(file.path) && (ctx.inputs.surveys as TreeReader).files[file.path];
    return survey ? followFile(file, JSON.parse(survey), ctx, ignores) : undefined;
  });
  await ctx.gather((key, items) => followPart(key, items, ctx, ignores));
  const order = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
  const urlOf = ({ faults }: Faulty): string => faults[0]?.url ?? '';
  await ctx.gather((_key, items) =>
    report(
      items.flatMap(({ value }): Faulty[] => value).sort((a, b) => order(a.from, b.from) || order(urlOf(a), urlOf(b))),
    ),
  );
}
