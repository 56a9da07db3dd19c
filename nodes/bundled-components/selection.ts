/** Decides which components a site uses, and reports what is wrong with how it uses them. */
import { BuildError, type Context, type TreeReader } from 'brocsmith';
import { withoutExtension } from '../shared/text/paths.js';
import { type Component, componentNamed, inManifest } from './component.js';
import { componentHolding, componentIncluded, includesInTemplate, TEMPLATE_FILES } from './includes.js';
import type { ValidationOptions } from './options.js';
import { surveyOf } from './survey.js';
import { hasContext, type Usage, usageIn } from './usage.js';

const catalogOf = (ctx: Context): Component[] => ctx.inputs.catalog?.data.components;

function report(ctx: Context, all: Usage['problems'], { strict, reportAllErrors = true }: ValidationOptions): void {
  const pages = ctx.inputs.pages as TreeReader;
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

function checkContext(ctx: Context, component: Component, onPages: readonly string[]): void {
  for (const entry of component.context) {
    if (onPages.includes(entry) || hasContext(ctx.inputs.pages?.data, entry)) continue;
    const message = `The component "${component.name}" needs "${entry}", which neither the site's data nor any page has.`;
    ctx.warn(message, inManifest(component, entry));
  }
}

const namesOf = (path: string): string[] => [path, withoutExtension(path)];

/** Tells the names that lead to one of the ordinary templates at `paths`. */
function namesIn(paths: readonly string[]): (name: string) => boolean {
  const names = new Set(paths.flatMap(namesOf));
  return (name) => names.has(name) || names.has(`partials/${name}`);
}

/** The components that pages, data and layouts use, with all that these need, in the order of the catalog. */
export function selectComponents(ctx: Context, validation: ValidationOptions): Component[] {
  const [pages, components] = [ctx.inputs.pages as TreeReader, catalogOf(ctx)];
  const usage = usageIn(pages);
  report(ctx, usage.problems, validation);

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
  const inData = surveyOf(Object(pages.data.data), [], undefined)?.types ?? [];
  for (const type of [...usage.types, ...inData]) use(componentNamed(components, type, 'section'));
  for (const name of usage.includes) use(componentIncluded(components, name, isTemplate));
  for (const path of ordinary) {
    for (const name of includesInTemplate(layouts.files[path] as string))
      use(componentIncluded(components, name, namesOf(path).includes(name) ? isBelowTop : isTemplate));
  }

  const selected = components.filter((component) => used.has(component));
  for (const component of selected) checkContext(ctx, component, usage.context);
  return selected;
}
