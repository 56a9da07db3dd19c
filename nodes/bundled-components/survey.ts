/** What one page, or the site's data, asks of components. */
import { type Data, didYouMean } from 'brocsmith';
import { type Section, sectionsIn } from '../shared/site/sections.js';
import { type Component, componentNamed } from './component.js';
import { type Problem, validate } from './validation.js';

export interface Survey {
  types: string[];
  includes: string[];
  /** `key` leads from the metadata to the field. */
  problems: { message: string; key: string }[];
}

/** `ctas[0].url` for `['ctas', '0', 'url']`. */
const written = (keys: readonly string[]): string =>
  keys.map((key, index) => (/^\d+$/.test(key) ? `[${key}]` : index > 0 ? `.${key}` : key)).join('');

function problemsOf({ fields }: Section, components: readonly Component[]): Problem[] {
  const type: unknown = fields.sectionType;
  const component = typeof type === 'string' ? componentNamed(components, type, 'section') : undefined;
  if (component) return validate(fields, component.validation ?? {});
  const names = components.toReversed().map(({ name }) => name);
  const tip = didYouMean(String(type), names).trim() || undefined;
  return [{ keys: ['sectionType'], text: `there is no component "${type}"`, tip }];
}

function titleOf({ fields, keys }: Section): string {
  const position = keys.length === 2 && keys[0] === 'sections' ? keys[1] : written(keys);
  return `Section ${position ? `${position} ` : ''}(${fields.sectionType})`;
}

/** The sections in `data`. `componentsToCheck` is asked only if there are any, so other pages depend on no manifest. */
export function surveyOf(
  data: Data,
  includes: string[],
  componentsToCheck: (() => readonly Component[]) | undefined,
): Survey | undefined {
  const sections = sectionsIn(data);
  if (sections.length + includes.length === 0) return undefined;
  const problems = sections.flatMap((section) =>
    (componentsToCheck ? problemsOf(section, componentsToCheck()) : []).map(({ keys, text, tip }) => ({
      message: `${titleOf(section)}: ${written(keys)}: ${text}.${tip ? `\nTip: ${tip}` : ''}`,
      key: [...section.keys, ...keys].join('.'),
    })),
  );
  return { types: [...new Set(sections.map(({ fields }) => String(fields.sectionType)))], includes, problems };
}
