import {
  BuildError,
  checkOptions,
  type Data,
  feature,
  type Input,
  metal,
  type Node,
  type Pattern,
  refuse,
} from 'brocsmith';
import { parseDate } from './shared/reading/dates.js';
import { isRecord } from './shared/reading/key-path.js';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Outcome<Meta> = { readonly value: Meta; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** The options of {@link validate}. */
export interface ValidateOptions<Meta = unknown> {
  /** A Standard Schema for the front matter, as Zod, Valibot and ArkType make. */
  schema: { readonly '~standard': { readonly validate: (value: unknown) => Outcome<Meta> | Promise<Outcome<Meta>> } };
  /** The files to check. By default Markdown and HTML. */
  pattern?: Pattern;
}

const keysOf = ({ path = [] }: Issue): string[] =>
  path.map((part) => String(typeof part === 'object' ? part.key : part));

function complaint(issues: readonly Issue[], meta: Data): BuildError {
  const lines = issues.map((issue) => [keysOf(issue).join('.'), issue.message].filter(Boolean).join(': '));
  // A key that is missing has no line, so the first that is there gives it, or else the front matter's start.
  const keys = issues.map(keysOf).find(([first]) => first !== undefined && Object.hasOwn(meta, first));
  const place = keys ? { key: keys.filter((key) => !/^\d+$/.test(key)).join('.') } : { near: '---' };
  return new BuildError(['The front matter does not fit the schema.', ...lines].join('\n'), place);
}

/** A schema makes a new date of one that was typed, which would no longer know that it has no zone. */
function asTyped(value: unknown, given: unknown): unknown {
  if (!(value instanceof Date)) return value;
  try {
    const typed = typeof given === 'string' ? parseDate(given) : given;
    return typed instanceof Date && typed.getTime() === value.getTime() ? typed : value;
  } catch {
    // The schema has its own way to read this text.
    return value;
  }
}

/**
 * Checks each page's metadata against a schema, and keeps what the schema makes of it: defaults, dates, numbers. Later nodes
 * get its type.
 *
 * Every `brocsmith build` checks all pages again, as a schema is code.
 */
export const validate = feature('validate', <Meta>(input: Input, options: ValidateOptions<Meta>): Node<Meta> => {
  checkOptions('validate', options ?? {}, { schema: ['object', 'function'], pattern: 'glob' });
  const standard = options?.schema?.['~standard'];
  if (typeof standard?.validate !== 'function')
    refuse('validate', 'The option "schema" must be a Standard Schema, such as z.object({ title: z.string() }).');
  const { pattern = '**/*.{md,markdown,mdx,html,htm}' } = options;
  const node: Node = metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, async (file) => {
        // Binary files have no front matter, but only a file without any has to be opened to tell.
        const meta = { ...file.meta };
        if (Object.keys(meta).length === 0 && !file.isText) return undefined;
        const outcome = await standard.validate({ ...meta });
        if (outcome.issues) throw complaint(outcome.issues, meta);
        if (!isRecord(outcome.value)) throw new BuildError('The schema must give an object, to become the metadata.');
        const made = Object.entries(outcome.value).map(([key, value]) => [key, asTyped(value, meta[key])] as const);
        return { meta: Object.fromEntries(made.filter(([key, value]) => value !== meta[key])) };
      }),
    // A schema is code from a library, which no key can stand for.
    { name: 'validate', cacheKey: undefined },
  );
  return node;
});
