import { BuildError, type Data, type OptionsOf } from 'brocsmith';
import { escapeHtml } from '../kit.js';
import { parseJson } from '../shared/reading/json.js';
import { valueAt } from '../shared/reading/key-path.js';
import { checkPart } from '../shared/replacing/configuration.js';
import { type Match, replaceMatches } from '../shared/replacing/rule.js';
import { ACTION_OPTIONS, type ActionOptions, type Change, parameterOf, placeOf, tagFinder } from './action.js';

const OPTIONS = {
  /**
   * Finds the tag, with the JSON as its first group. By default `^{#banner (.*)}`. The rows are lists or objects, and may be held
   * by a list or by an object.
   */
  tag: ['string', 'regexp'],
  /** Printed once, with the rows in place of `{{innerBody}}`. By default the rows alone. */
  outerBody: 'string',
  /** Printed for each row, with its values in place of `{{0}}` or `{{key}}`. */
  innerBody: 'string',
} as const;

/** Replaces `{#banner JSON}` with markup made from the rows in the JSON. */
export interface BuildAction extends OptionsOf<typeof OPTIONS, 'innerBody'>, ActionOptions {
  /** Replaces a tag with rows made from the JSON in it. */
  type: 'build';
}

const isNested = (value: unknown): value is Data => typeof value === 'object' && value !== null;

/** A row has a plain value in it. Whatever holds only lists and objects is a list of rows, or a wrapper around one. */
function rowsIn(value: Data): Data[] {
  const items = Object.values(value);
  return items.every(isNested) ? items.flatMap(rowsIn) : [value];
}

function rowsOf(tag: Match): Data[] {
  try {
    const value = parseJson(parameterOf(tag));
    if (isNested(value)) return rowsIn(value);
    throw new BuildError('The JSON in this tag must be a list or an object of rows.');
  } catch (error) {
    throw new BuildError((error as BuildError).reason, { ...placeOf(tag), cause: (error as BuildError).cause });
  }
}

export function buildBanners(action: BuildAction, name: string): Change {
  checkPart(name, action, { ...OPTIONS, ...ACTION_OPTIONS }, ['innerBody']);
  const { outerBody = '{{innerBody}}', innerBody } = action;
  const tagsIn = tagFinder(`${name}.tag`, action.tag, '^{#banner (.*)}');
  return (text, job) =>
    replaceMatches(text, tagsIn(text, job), (tag) => {
      const rows = rowsOf(tag).map((row, index) =>
        innerBody.replace(/\{\{([^{}]*)\}\}/g, (_, typed: string) => {
          const key = typed.trim();
          const value = Object.hasOwn(row, key) ? row[key] : valueAt(row, key);
          const prints = value !== undefined && (!isNested(value) || (Array.isArray(value) && !value.some(isNested)));
          if (!prints) job.ctx.warn(`Row ${index + 1} of this tag has no text for {{${key}}}.`, placeOf(tag));
          return prints ? escapeHtml([value].flat().join(', ')) : '';
        }),
      );
      return outerBody.replace(/\{\{\s*innerBody\s*\}\}/g, () => rows.join(''));
    });
}
