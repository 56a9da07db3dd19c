import { readFileSync } from 'node:fs';
import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import { BuildError } from '../../errors/build-error.js';
import { causeOf, isMissing } from '../../errors/system.js';
import { type Fields, isPlainObject } from '../../tree/fields.js';
import { relativeTo } from '../../tree/path.js';
import { decodeText, encodingOf } from '../../tree/text.js';

/** A JSON file that holds an object. A file that is not there holds an empty one. */
export class SettingsFile {
  readonly fields: Fields = {};
  readonly #text: string = '';

  constructor(
    private readonly file: string,
    private readonly cwd: string,
  ) {
    let bytes: Buffer;
    try {
      bytes = readFileSync(file);
    } catch (error) {
      if (isMissing(error)) return;
      this.#fail(`The file cannot be read: ${causeOf(error)}.`, 0);
    }
    if (!encodingOf(bytes).startsWith('utf-')) this.#fail('The file is not UTF-8. Save it as UTF-8.', 0);
    this.#text = decodeText(bytes);
    const errors: ParseError[] = [];
    const value: unknown = parse(this.#text, errors, { disallowComments: true });
    if (errors[0]) this.#fail(`The JSON cannot be read: ${printParseErrorCode(errors[0].error)}.`, errors[0].offset);
    if (!isPlainObject(value)) this.#fail('The file must hold an object.', 0);
    this.fields = value;
  }

  /** The text under `key`, if there is any. */
  text(key: string): string | undefined {
    const value = this.fields[key];
    if (value !== undefined && (typeof value !== 'string' || !/^\P{Cc}+$/u.test(value)))
      this.refuse(key, `"${key}" must be one line of text.`);
    return value;
  }

  /** Throws an error at the line that sets `key`. */
  refuse(key: string, reason: string): never {
    this.#fail(reason, Math.max(0, this.#text.indexOf(JSON.stringify(key))));
  }

  #fail(reason: string, offset: number): never {
    const line = this.#text.slice(0, offset).split('\n').length;
    throw new BuildError(reason, { node: 'add', path: relativeTo(this.cwd, this.file), line });
  }
}
