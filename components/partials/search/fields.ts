/** An entry of the index, and which of its texts are searched. */
import type { IFuseOptions } from 'fuse.js';

export interface Entry {
  url: string;
  lang?: string;
  title: string;
  content: string;
  headings?: { level: string; id: string; title: string }[];
  /** The offset of each heading in the content. */
  starts?: number[];
  /** The page's values for each filter. */
  filters?: Record<string, string[]>;
  [field: string]: unknown;
}

/** What searching needs of `config` in search-index.json. */
export interface Config {
  fuseOptions?: IFuseOptions<unknown>;
  contentFields?: readonly string[];
  filters?: readonly string[];
  /** The site's root, as seen from the index. */
  root?: string;
  /** The file of each language, if they have their own. */
  languages?: Record<string, string>;
}

export interface Field {
  name: string;
  weight: number;
  /** A match in the title or a heading beats any mention, unless the weights say that the text counts for more. */
  prominence: number;
}

export const HEADINGS = 'headings.title';
export const [IN_HEADING, IN_TITLE] = [1, 2];

/** The fields of `keys`, and the other `contentFields` with the weight of the lightest key. */
export function fieldsOf({ fuseOptions, contentFields = [] }: Config): Field[] {
  const weights = new Map<string, number>();
  for (const key of fuseOptions?.keys ?? ['title', 'content']) {
    const { name, weight = 1 } = typeof key === 'string' || Array.isArray(key) ? { name: key } : key;
    weights.set([name].flat().join('.'), weight);
  }
  const lightest = weights.size > 0 ? Math.min(...weights.values()) : 1;
  for (const name of contentFields) if (!weights.has(name)) weights.set(name, lightest);
  return [...weights].map(([name, weight]) => {
    const prominence = name === 'title' ? IN_TITLE : name === HEADINGS ? IN_HEADING : 0;
    return { name, weight, prominence: weight < (weights.get('content') ?? 0) ? 0 : prominence };
  });
}

/** Where the text is searched, its headings are a field too, with a weight between its own and the title's. */
export function withHeadings<Settings extends Config>(config: Settings): Settings {
  const weights = new Map(fieldsOf(config).map(({ name, weight }) => [name, weight]));
  const content = weights.get('content');
  if (content === undefined || weights.has(HEADINGS)) return config;
  const headings = { name: HEADINGS, weight: (content + (weights.get('title') ?? content)) / 2 };
  const keys = [...(config.fuseOptions?.keys ?? ['title', 'content']), headings];
  return { ...config, fuseOptions: { ...config.fuseOptions, keys } };
}

function textAt(value: unknown, path: readonly string[]): string {
  if (Array.isArray(value)) return value.map((item) => textAt(item, path)).join(', ');
  if (typeof value !== 'object' || value === null) return path.length === 0 ? String(value ?? '') : '';
  const fields = new Map(Object.entries(value));
  if (path.length === 0) return textAt([...fields.values()], []);
  return fields.has(path.join('.'))
    ? textAt(fields.get(path.join('.')), [])
    : textAt(fields.get(path[0] as string), path.slice(1));
}

/** An excerpt mostly repeats the text, whose words would then count twice. */
export const repeatsText = (excerpt: string, content: string): boolean => content.includes(excerpt.replace(/…$/, ''));

/** The text of an entry for each of the fields, which may be empty. */
export function textsOf(entry: Entry, fields: readonly Field[]): string[] {
  return fields.map(({ name }) => {
    const value = entry[name];
    const text = typeof value === 'string' ? value : textAt(entry, name.split('.'));
    const repeats =
      name === 'excerpt' && fields.some((field) => field.name === 'content') && repeatsText(text, entry.content);
    return repeats ? '' : text;
  });
}
