import { didYouMean } from '../../errors/suggest.js';
import { UsageError } from '../command.js';

/** A starter site, as the package keeps it. */
export interface Template {
  folder: string;
  /** Where it lies outside `folder`, it starts every path with that. */
  brocfile: string;
  /** The optional peers that it needs. */
  packages: readonly string[];
}

const TEMPLATES: Record<string, Template> = {
  blog: { folder: 'fixtures/site/', brocfile: 'Brocfile.ts', packages: ['sharp', 'shiki'] },
  docs: { folder: 'fixtures/docs/', brocfile: 'fixtures/docs/Brocfile.ts', packages: ['sharp', 'shiki'] },
};

export function templateNamed(name: string): Template {
  if (Object.hasOwn(TEMPLATES, name)) return TEMPLATES[name] as Template;
  const names = Object.keys(TEMPLATES);
  throw new UsageError(`There is no template "${name}". There are ${names.join(' and ')}.${didYouMean(name, names)}`);
}
