/** Checks a section against the `validation` in its component's manifest. */
import { isDeepStrictEqual } from 'node:util';
import { type Data, didYouMean } from 'brocsmith';
import { isRecord, valueAt } from '../shared/reading/key-path.js';

export interface Problem {
  /** From the section to the field. */
  keys: string[];
  text: string;
  tip?: string;
}

const TYPES = new Map<string, (value: unknown) => boolean>([
  ['string', (value) => typeof value === 'string'],
  ['boolean', (value) => typeof value === 'boolean'],
  ['number', (value) => typeof value === 'number'],
  ['integer', Number.isInteger],
  ['array', Array.isArray],
  ['object', isRecord],
  ['date', (value) => value instanceof Date],
  ['null', (value) => value === null],
]);

const typeOf = (value: unknown): string => [...TYPES].find(([, test]) => test(value))?.[0] ?? typeof value;

function shown(value: unknown): string {
  if (value instanceof Date) return value.toISOString().replace('T00:00:00.000Z', '');
  return typeof value === 'object' && value !== null ? '' : JSON.stringify(value);
}

function tipFor(value: unknown, types: readonly string[]): string | undefined {
  if (typeof value === 'string' && types.includes('boolean')) {
    if (/^(false|no|off)$/i.test(value))
      return `The string "${value}" counts as true in templates. Write the boolean false, without quotes.`;
    if (/^(true|yes|on)$/i.test(value)) return 'Write the boolean true, without quotes.';
  }
  if (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) && types.some((type) => /number|integer/.test(type)))
    return `Write ${value} without quotes.`;
  if (types.includes('array')) return 'Start each item of a list with "- ".';
  return types.includes('string') && shown(value) ? `Put ${shown(value)} in quotes.` : undefined;
}

function problemWith(value: unknown, rule: Data): Omit<Problem, 'keys'> | undefined {
  const types: string[] = [rule.type ?? []].flat();
  if (types.length > 0 && !types.some((type) => TYPES.get(type)?.(value))) {
    const text = `expected ${types.join(' or ')}, got ${typeOf(value)} ${shown(value)}`.trim();
    return { text, tip: tipFor(value, types) };
  }
  const given = shown(value) || `this ${typeOf(value)}`;
  if ('const' in rule && !isDeepStrictEqual(value, rule.const))
    return { text: `expected ${JSON.stringify(rule.const)}, got ${given}` };
  if (!rule.enum || rule.enum.some((allowed: unknown) => isDeepStrictEqual(value, allowed))) return undefined;
  const names: string[] = rule.enum.map((allowed: unknown) => (allowed === '' ? '""' : String(allowed)));
  const tip = typeof value === 'string' ? didYouMean(value, names).trim() : '';
  return { text: `${given} is invalid. Must be one of: ${names.join(', ')}`, tip: tip || undefined };
}

/** A field that is written without a value counts as absent. */
const isAbsent = (value: unknown): boolean => value === undefined || value === null;

/** What is wrong with `value`, in the order of the rules. */
export function validate(value: unknown, rule: Data, keys: string[] = []): Problem[] {
  const own = problemWith(value, rule);
  if (own) return [{ ...own, keys }];
  const problems: Problem[] = [];
  for (const path of (rule.required ?? []) as string[]) {
    if (isAbsent(valueAt(value, path))) problems.push({ keys: [...keys, ...path.split('.')], text: 'is required' });
  }
  for (const [path, inner] of Object.entries<Data>(rule.properties ?? {})) {
    const field = valueAt(value, path);
    if (!isAbsent(field)) problems.push(...validate(field, inner, [...keys, ...path.split('.')]));
  }
  if (rule.items && Array.isArray(value))
    problems.push(...value.flatMap((item, index) => validate(item, rule.items, [...keys, String(index)])));
  return problems;
}

/** What is wrong with rules themselves, and a word of the manifest on that line. */
export function problemWithRules(rule: unknown, name = 'validation'): { reason: string; near: string } | undefined {
  const wrong = (what: string, near = name) => ({ reason: `In the rules for "${name}", ${what}`, near });
  if (!isRecord(rule)) return wrong('an object is expected.');
  const unknown = [rule.type ?? []].flat().find((type) => !TYPES.has(type));
  if (unknown !== undefined)
    return wrong(`"${unknown}" is no type.${didYouMean(String(unknown), TYPES.keys())}`, unknown);
  if (rule.enum !== undefined && !Array.isArray(rule.enum)) return wrong('"enum" must be a list.');
  const { required = [], properties = {}, items = {} } = rule;
  if (!Array.isArray(required) || required.some((path) => typeof path !== 'string'))
    return wrong('"required" must be a list of names.');
  if (!isRecord(properties)) return wrong('"properties" must be an object.');
  const inner = Object.entries(properties).map(([path, each]) => problemWithRules(each, path));
  return inner.find(Boolean) ?? (rule.items === undefined ? undefined : problemWithRules(items, name));
}
