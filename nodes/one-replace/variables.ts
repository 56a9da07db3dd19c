import { BuildError, type Data, didYouMean, type OptionsOf } from 'brocsmith';
import { valueAt } from '../shared/reading/key-path.js';
import { checkPart } from '../shared/replacing/configuration.js';
import { replaceMatches } from '../shared/replacing/rule.js';
import { ACTION_OPTIONS, type ActionOptions, type Change, parameterOf, placeOf, tagFinder } from './action.js';

const OPTIONS = {
  /** The values, by name. */
  varValues: 'object',
  /** Finds the tag, with the name as its first group. By default `{#var (.*?)}`. */
  keyRegex: ['string', 'regexp'],
  /** Print nothing for a name that has no value. */
  ignoreMissing: 'boolean',
} as const;

/** Replaces `{#var name}` with a value from the page's front matter, or else from `varValues`. */
export interface VarAction extends OptionsOf<typeof OPTIONS>, ActionOptions {
  /** Replaces a tag with the value that it names. */
  type: 'var';
}

const lookUp = (values: Data, name: string): unknown =>
  Object.hasOwn(values, name) ? values[name] : valueAt(values, name);

/** A value as text. An object has none. */
function printed(value: unknown): string | undefined {
  if (value instanceof Date) return value.toISOString().replace('T00:00:00.000Z', '').replace('.000Z', 'Z');
  if (!Array.isArray(value))
    return typeof value === 'object' || typeof value === 'function' ? undefined : String(value);
  const items = value.map(printed);
  return items.includes(undefined) ? undefined : items.join(', ');
}

export function fillVariables(action: VarAction, name: string): Change {
  checkPart(name, action, { ...OPTIONS, ...ACTION_OPTIONS });
  const { keyRegex, varValues = {}, ignoreMissing = false } = action;
  const tagsIn = tagFinder(`${name}.keyRegex`, keyRegex, '{#var (.*?)}');
  return (text, job) =>
    replaceMatches(text, tagsIn(text, job), (tag) => {
      const key = parameterOf(tag);
      const value = lookUp(job.file.meta, key) ?? lookUp(varValues, key) ?? (ignoreMissing ? '' : undefined);
      if (value === undefined) {
        const hint = didYouMean(key, [...Object.keys(job.file.meta), ...Object.keys(varValues)]);
        throw new BuildError(
          `The variable "${key}" is neither in the front matter nor in varValues.${hint}`,
          placeOf(tag),
        );
      }
      const shown = printed(value);
      if (shown === undefined)
        throw new BuildError(
          `The variable "${key}" holds an object. Name one of its keys, as in ${key}.name.`,
          placeOf(tag),
        );
      return shown;
    });
}
