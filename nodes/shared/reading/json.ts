import { BuildError } from 'brocsmith';
import { lazily } from '../libraries/lazily.js';

const jsonc = lazily<typeof import('jsonc-parser')>('jsonc-parser');

/** Reads JSON. Node does not always say where an error is, so a second parser is asked for that. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { visit, printParseErrorCode } = jsonc();
    const errors: BuildError[] = [];
    const onError = (code: number, _offset: number, _length: number, line: number, column: number): void => {
      const reason = printParseErrorCode(code)
        .replace(/\B[A-Z](?=[a-z])/g, ' $&')
        .toLowerCase();
      errors.push(new BuildError(`The JSON cannot be read: ${reason}.`, { line: line + 1, column: column + 1, cause }));
    };
    visit(text, { onError }, { disallowComments: true });
    throw errors[0] ?? new BuildError(`The JSON cannot be read: ${(cause as Error).message}.`, { cause });
  }
}
