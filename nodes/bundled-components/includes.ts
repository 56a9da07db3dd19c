/** Which components a template uses, told from its text. */
import { posix } from 'node:path';
import type { Data } from 'brocsmith';
import { INCLUDED } from '../shared/site/marks.js';
import { componentNamedBy } from '../shared/templates/components.js';
import { type Component, componentNamed } from './component.js';

/** The files that can include a component. */
export const TEMPLATE_FILES = '**/*.{njk,nunjucks,hbs,handlebars,html,htm,md,markdown,mustache,liquid}';

const COMMENT = /\{#(?!>)(?<!\{\{#).*?#\}|\{\{~?!--.*?--~?\}\}|\{\{~?!.*?\}\}/gs;
const VERBATIM = /\{%-?\s*(raw|verbatim)\s*-?%\}.*?\{%-?\s*end\1\s*-?%\}/gs;
const NUNJUCKS = /\{%[-+]?\s*(?:include|import|from|extends)\b(.*?)%\}/gs;
const HANDLEBARS = /\{\{~?#?>\s*(?:"([^"]+)"|'([^']+)'|\[([^\]]+)\]|([^\s}~(]+))/g;
const SECTION_TYPE = /\bsectionType["']?\s*:\s*["']?([\p{L}\p{N}_.-]+)/gu;

/** The names in the imports, includes and partial calls of a Nunjucks or Handlebars template. */
export function includesIn(template: string): string[] {
  if (!/\{%|\{\{~?#?>/.test(template)) return [];
  const text = template.replace(VERBATIM, '').replace(COMMENT, '');
  const quoted = [...text.matchAll(NUNJUCKS)].flatMap(([, tag = '']) => [...tag.matchAll(/"([^"]+)"|'([^']+)'/g)]);
  const names = [...quoted, ...text.matchAll(HANDLEBARS)].map((match) => match.slice(1).find(Boolean) as string);
  return [...new Set(names)];
}

/** The metadata for a page whose `template` is about to be rendered, so that a later node still knows what it includes. */
export function notingIncludes(template: string, meta: Readonly<Data>): Data | undefined {
  const names = includesIn(template);
  return names.length > 0 ? { [INCLUDED]: [...new Set([...(meta[INCLUDED] ?? []), ...names])] } : undefined;
}

/** As `includesIn`, for a layout or a component, which may also spell out sections of its own. */
export function includesInTemplate(template: string): string[] {
  const types = [...template.replace(COMMENT, '').matchAll(SECTION_TYPE)].map(([, type]) => `sections/${type}/${type}`);
  return [...includesIn(template), ...types];
}

/** The component that has the file `path`, or for the start of a computed name, has such files. */
export function componentHolding(components: readonly Component[], path: string): Component | undefined {
  const names = path.split('/');
  for (let at = names.length - 2; at >= 0; at--) {
    const component = componentNamed(
      components,
      names[at] as string,
      names[at - 1] === 'sections' ? 'section' : 'partial',
    );
    const rest = names.slice(at + 1).join('/');
    if (component?.files.some((file) => file.startsWith(rest))) return component;
  }
  return undefined;
}

/** The component that an include of `name` leads to. `isTemplate` tells a name that an ordinary template has. */
export function componentIncluded(
  components: readonly Component[],
  name: string,
  isTemplate: (name: string) => boolean,
): Component | undefined {
  const path = posix.normalize(name);
  if (isTemplate(path)) return undefined;
  const kind = /(^|\/)sections\//.test(path) ? 'section' : 'partial';
  return componentHolding(components, path) ?? componentNamed(components, componentNamedBy(path) ?? '', kind);
}
