import { didYouMean } from 'brocsmith';

/** Each engine, and the extensions of its templates. */
const EXTENSIONS = {
  handlebars: ['hbs', 'handlebars', 'html'],
  nunjucks: ['njk', 'nunjucks'],
};

export type EngineName = keyof typeof EXTENSIONS;

const NAMES = Object.keys(EXTENSIONS) as EngineName[];

export function extensionOf(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
}

/** The engine that `name` stands for, by its name or one of its extensions. */
export function engineNamed(name: string): EngineName | undefined {
  return NAMES.find((engine) => engine === name || EXTENSIONS[engine].includes(name));
}

/** What is wrong with `engine` as an option, if anything. */
export function problemWithEngine(engine: string): string | undefined {
  if (engineNamed(engine)) return undefined;
  return `There is no engine "${engine}".${didYouMean(engine, NAMES) || ` The engines are ${NAMES.join(', ')}.`}`;
}
