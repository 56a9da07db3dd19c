/** Each engine, and the extensions of its templates. */
const EXTENSIONS = {
  handlebars: ['hbs', 'handlebars', 'html', 'htm'],
  nunjucks: ['njk', 'nunjucks'],
  liquid: ['liquid'],
  pug: ['pug', 'jade'],
  mustache: ['mustache'],
};

export type EngineName = keyof typeof EXTENSIONS;

export const ENGINE_NAMES = Object.keys(EXTENSIONS) as EngineName[];

export function extensionOf(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
}

export const usualExtension = (engine: EngineName): string => EXTENSIONS[engine][0] as string;

/** The engine that `name` stands for, by its name or one of its extensions. */
export function engineNamed(name: string): EngineName | undefined {
  return ENGINE_NAMES.find((engine) => engine === name || EXTENSIONS[engine].includes(name));
}
