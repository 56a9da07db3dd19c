/** What all pages together ask of components. An edit to a page ends here, unless it changes that. */
import { type Context, type Emitted, matcher, type TreeReader } from 'brocsmith';
import { valueAt } from '../shared/reading/key-path.js';
import { INCLUDED } from '../shared/site/marks.js';
import { includesIn, TEMPLATE_FILES } from './includes.js';
import { type Survey, surveyOf } from './survey.js';

export interface Usage {
  types: string[];
  includes: string[];
  /** The entries of manifests' `context` that some page has. */
  context: string[];
  /** By path. */
  problems: (Survey['problems'][number] & { path: string })[];
}

/** The file that holds the usage. It is in a tree beside the site's, and never written. */
const USAGE = '.bundled-components/usage.json';

/** What the pattern of published components calls a key that pages have under another name. */
const CONTEXT_ALIASES = new Map([['crumbs', 'navigation.breadcrumbs']]);

export function hasContext(holder: unknown, entry: string): boolean {
  return [entry, CONTEXT_ALIASES.get(entry) ?? entry].some((key) => valueAt(holder, key) !== undefined);
}

const problemsIn = (items: readonly Emitted[]): Usage['problems'] =>
  items.flatMap(({ from, value }) => value.map((problem: object) => ({ path: from, ...problem })));

/** Each page emits a key for each thing that it uses, so a key that is there already changes nothing further on. */
export async function surveyPages(ctx: Context, validates: boolean, pagesInclude: boolean): Promise<void> {
  const canInclude = matcher(TEMPLATE_FILES);
  const catalog = ctx.inputs.catalog as TreeReader;
  const entries: string[] = catalog.data.context;
  await ctx.each('**', (file) => {
    // Sections may be under any key. Asking for the usual one by name shows when front matter is read too late.
    void file.meta.sections;
    const written = pagesInclude && canInclude(file.path) && file.isText ? includesIn(file.text) : [];
    const included = [...written, ...(file.meta[INCLUDED] ?? [])];
    const survey = surveyOf(file.meta, included, validates ? () => catalog.data.components : undefined);
    const { types = [], includes = [], problems = [] } = survey ?? {};
    const context = entries.filter((entry) => hasContext(ctx.page(file.path), entry));
    const emit: Record<string, unknown> = problems.length > 0 ? { problems } : {};
    for (const [list, names] of Object.entries({ types, includes, context }))
      for (const name of names) emit[`${list} ${name}`] = true;
    return Object.keys(emit).length > 0 ? { emit } : undefined;
  });
  await ctx.gather((key, items) => ({ emit: { all: key === 'problems' ? problemsIn(items) : true } }));
  await ctx.gather((_, items) => {
    const named = (list: string): string[] =>
      items.flatMap(({ from }) => (from.startsWith(`${list} `) ? from.slice(list.length + 1) : []));
    const problems = items.find(({ from }) => from === 'problems')?.value ?? [];
    const usage: Usage = { types: named('types'), includes: named('includes'), context: named('context'), problems };
    return { files: [{ path: USAGE, text: JSON.stringify(usage) }] };
  });
}

export function usageIn(pages: TreeReader): Usage {
  return { types: [], includes: [], context: [], problems: [], ...JSON.parse(pages.files[USAGE] ?? '{}') };
}
