/** Finds a component's template by the component's name: the site's own, or else the one that comes with brocsmith. */
import { existsSync, readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Context, TreeReader } from 'brocsmith';
import { SHIPPED } from './shipped.js';
import type { Template } from './template.js';

/** The site's own templates. */
interface OwnTemplates {
  readonly tree: TreeReader;
  at(path: string): Template | undefined;
}

/** `NAME/NAME.ext` at the end of a path. */
const OWN_TEMPLATE =
  /(?:^|\/)([^/]+)\/\1\.(?!(?:css|s[ac]ss|less|[cm]?[jt]sx?|json|ya?ml|md|svg|png|jpe?g)$)([^./]+)$/i;

const IN_COMPONENT = /(?:^|\/)(?:_?partials|sections)\/([^/]+)\/\1\.[^./]+$/;

/** The component that a template means by `hero`, `hero.njk` or `components/sections/hero/hero.njk`. */
export function componentNamedBy(include: string): string | undefined {
  return /^(?:(?:.*\/)?([^/]+)\/\1|([^/]+?))(?:\.[^./]+)?$/.exec(include)?.slice(1).find(Boolean);
}

/**
 * Whether a component should win over `found`, the template that `from` gets for a name. A layout called `search` is not
 * what it means by `search` itself, nor what a component means by it.
 */
export function yieldsToComponent(found: Template, from: Template): boolean {
  return !found.path.includes('/') && (found.path === from.path || IN_COMPONENT.test(from.path));
}

function shippedTemplate(ctx: Context, name: string, extension: string, input: string): Template | undefined {
  if (!/^[\w-]+$/.test(name)) return undefined;
  for (const kind of ['sections', 'partials']) {
    const file = join(
      SHIPPED,
      kind,
      name,
      `${name}.${extension === 'njk' || extension === 'nunjucks' ? 'njk' : 'hbs'}`,
    );
    const text = ctx.readFile(file);
    if (text !== undefined) return { path: relative(ctx.cwd, file).split(sep).join('/'), input, text };
  }
  return undefined;
}

/** The template of the component `name`. Among several, a `wanted` one wins, then one with `extension`. */
export function componentTemplate(
  ctx: Context,
  templates: OwnTemplates,
  name: string,
  extension: string,
  wanted: 'sections' | 'partials' = 'partials',
): Template | undefined {
  const glob = name.replace(/[^\p{L}\p{N} ._-]/gu, '?');
  const rank = (path: string): number =>
    Number(/(^|\/)sections\//.test(path) === (wanted === 'sections')) * 2 +
    Number(path.toLowerCase().endsWith(`.${extension}`));
  const [own] = templates.tree
    .list(`**/${glob}/${glob}.*`)
    .filter((path) => OWN_TEMPLATE.exec(path)?.[1]?.normalize() === name.normalize())
    .sort((a, b) => rank(b) - rank(a));
  return own === undefined ? shippedTemplate(ctx, name, extension, 'templates') : templates.at(own);
}

/** What an include of `name` means when no template has that path. */
export function includedComponent(
  ctx: Context,
  templates: OwnTemplates,
  name: string,
  extension: string,
): Template | undefined {
  const component = componentNamedBy(name);
  const wanted = /(^|\/)sections\//.test(name) ? 'sections' : 'partials';
  return component === undefined ? undefined : componentTemplate(ctx, templates, component, extension, wanted);
}

let shipped: string[] | undefined;

function shippedNames(): string[] {
  shipped ??= ['sections', 'partials']
    .map((kind) => join(SHIPPED, kind))
    .flatMap((folder) => (existsSync(folder) ? readdirSync(folder).sort() : []));
  return shipped;
}

const LANGUAGE_KEYS = new Set(['lang', 'dir', 'localePrefix']);

/**
 * Which of the page's variables a template still sees inside a macro that was imported without context, if it is a
 * component. A site's own may count on not seeing `title` or `image` there, so it gets only the language.
 */
export function keptInMacro({ path }: Template): ((name: string) => boolean) | undefined {
  const component = OWN_TEMPLATE.exec(path)?.[1];
  if (component === undefined) return undefined;
  return shippedNames().includes(component) ? () => true : (name) => LANGUAGE_KEYS.has(name);
}

/** The names of all components that have a template, for a suggestion in an error. */
export function componentNames(templates: OwnTemplates): string[] {
  return [...templates.tree.list('**').flatMap((path) => OWN_TEMPLATE.exec(path)?.[1] ?? []), ...shippedNames()];
}
