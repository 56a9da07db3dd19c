/** GitBook's `book.json`, of which the title and the variables count. */
import { BuildError, type Context } from 'brocsmith';
import { parseJson } from '../shared/reading/json.js';
import { isRecord } from '../shared/reading/key-path.js';
import { textOf } from '../shared/site/pages.js';

export const SETTINGS = 'book.json';

/** The text at a path of keys, if the tree has the file and the file has one there. */
export function setting(ctx: Context, ...keys: string[]): string | undefined {
  const text = ctx.files[SETTINGS];
  let value: unknown;
  try {
    value = text?.trim() ? parseJson(text) : undefined;
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    throw new BuildError(error.reason, { path: SETTINGS, line: error.line, column: error.column });
  }
  for (const key of keys) value = isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return textOf(value);
}
