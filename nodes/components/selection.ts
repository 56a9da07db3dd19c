/** Decides which components a site uses, and reports what is wrong with how it uses them. */
import { BuildError, type Context, matcher, type TreeReader } from 'brocsmith';
import { valueAt } from '../reading/key-path.js';
import { type Component, componentNamed, inManifest } from './component.js';
import { componentHolding, componentIncluded, includesIn, includesInTemplate, TEMPLATE_FILES } from './includes.js';
import type { ValidationOptions } from './options.js';
import { type Survey, surveyOf } from './survey.js';

/** What the pattern of published components calls a key that pages have under another name. */
const CONTEXT_ALIASES = new Map([['crumbs', 'navigation.breadcrumbs']]);

const catalogOf = (ctx: Context): Component[] => ctx.inputs.catalog?.data.components;

/** Notes on each page, as `componentSurvey`, what it uses and what is wrong with its sections. */
export function surveyPages(ctx: Context, validates: boolean): Promise<void> {
  const canInclude = matcher(TEMPLATE_FILES);
  return ctx.each('**', (file) => {
    const includes = canInclude(file.path) && file.isText ? includesIn(file.text) : [];
    const survey = surveyOf(file.meta, includes, validates ? () => catalogOf(ctx) : undefined);
    return survey && { meta: { componentSurvey: survey } };
  });
}

function report(
  ctx: Context,
  surveys: Map<string, Survey>,
  { strict, reportAllErrors = true }: ValidationOptions,
): void {
  const pages = ctx.inputs.pages as TreeReader;
  const all = [...surveys].flatMap(([path, { problems }]) => problems.map((problem) => ({ path, ...problem })));
  const problems = reportAllErrors ? all : all.slice(0, 1);
  const [first] = problems;
  if (!first) return;
  if (!strict) {
    for (const { message, path, key } of problems) ctx.warn(message, { input: 'pages', path, key });
    return;
  }
  const lines = problems.map(({ message, path }, index) =>
    index === 0 || path === problems[index - 1]?.path ? message : `And in ${pages.origin(path) ?? path}:\n${message}`,
  );
  throw new BuildError(lines.join('\n'), { input: 'pages', path: first.path, key: first.key });
}

function checkContext(ctx: Context, component: Component): void {
  const pages = ctx.inputs.pages as TreeReader;
  for (const entry of component.context) {
    const keys = [entry, CONTEXT_ALIASES.get(entry) ?? entry];
    const isIn = (data: unknown): boolean => keys.some((key) => valueAt(data, key) !== undefined);
    if (isIn(pages.data) || pages.list('**').some((path) => isIn(pages.page(path)))) continue;
    const message = `The component "${component.name}" needs "${entry}", which neither the site's data nor any page has.`;
    ctx.warn(message, inManifest(component, entry));
  }
}

const namesOf = (path: string): string[] => [path, path.replace(/\.[^./]+$/, '')];

/** Tells the names that lead to one of the ordinary templates at `paths`. */
function namesIn(paths: readonly string[]): (name: string) => boolean {
  const names = new Set(paths.flatMap(namesOf));
  return (name) => names.has(name) || names.has(`partials/${name}`);
}

/** The components that pages, data and layouts use, with all that these need, in the order of the catalog. */
export function selectComponents(ctx: Context, validation: ValidationOptions): Component[] {
  const [pages, components] = [ctx.inputs.pages as TreeReader, catalogOf(ctx)];
  const surveys = new Map<string, Survey>();
  for (const path of pages.list('**')) {
    const survey: Survey | undefined = pages.meta[path]?.componentSurvey;
    if (survey) surveys.set(path, survey);
  }
  report(ctx, surveys, validation);

  const layouts = ctx.inputs.layouts as TreeReader;
  const ordinary = layouts.list(TEMPLATE_FILES).filter((path) => !componentHolding(components, path));
  // As in `yieldsToComponent`, a layout at the top does not count for itself or for a component.
  const [isTemplate, isBelowTop] = [namesIn(ordinary), namesIn(ordinary.filter((path) => path.includes('/')))];
  const used = new Set<Component>();
  function use(component: Component | undefined): void {
    if (!component || used.has(component)) return;
    used.add(component);
    for (const name of component.requires) use(componentNamed(components, name, 'partial'));
    for (const name of component.includes) use(componentIncluded(components, name, isBelowTop));
  }
  const all = [...surveys.values(), surveyOf(Object(pages.data.data), [], undefined) ?? []].flat();
  for (const type of new Set(all.flatMap(({ types }) => types))) use(componentNamed(components, type, 'section'));
  for (const name of new Set(all.flatMap(({ includes }) => includes)))
    use(componentIncluded(components, name, isTemplate));
  for (const path of ordinary) {
    for (const name of includesInTemplate(layouts.files[path] as string))
      use(componentIncluded(components, name, namesOf(path).includes(name) ? isBelowTop : isTemplate));
  }

  const selected = components.filter((component) => used.has(component));
  for (const component of selected) checkContext(ctx, component);
  return selected;
}
