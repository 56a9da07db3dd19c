import { BuildError, type Data, didYouMean } from 'brocsmith';
import { isRecord } from '../../reading/key-path.js';
import { sectionsIn } from '../../site/sections.js';
import { componentNames, componentTemplate } from '../components.js';
import { type Helper, Html } from '../engine.js';
import type { Rendering } from '../rendering.js';

function renderSection(rendering: Rendering, section: Data, index: number): string {
  const { ctx, templates, page, extension } = rendering;
  const type: unknown = isRecord(section) ? section.sectionType : undefined;
  if (typeof type !== 'string' || type === '') {
    const reason = `Section ${index} needs a sectionType: the name of the component that shows it.`;
    throw new BuildError(reason, { path: page.file.path, key: `sections.${index}` });
  }
  const template = ctx.memo(`section ${extension}/${type}`, () =>
    componentTemplate(ctx, templates, type, extension, 'sections'),
  );
  if (template) return rendering.renderSection(template, section);
  const written = sectionsIn(ctx.meta[page.file.path] ?? {}).find(({ fields }) => fields.sectionType === type);
  const hint = didYouMean(type, componentNames(templates));
  throw new BuildError(`No component in ${templates.shown} has a template for the sectionType "${type}".${hint}`, {
    path: page.file.path,
    key: written && [...written.keys, 'sectionType'].join('.'),
  });
}

/** Renders each section with its component's template, which sees `section` and all that the layout sees. */
export const renderSections: Helper = (rendering, ...given) => {
  const sections: Data[] = [(given.length > 0 ? given[0] : rendering.context.sections) ?? []].flat();
  const shown = sections.map((section, index) => (section?.isDisabled ? '' : renderSection(rendering, section, index)));
  return new Html(shown.join(''));
};
