import { BuildError } from 'brocsmith';
import { lazily } from '../libraries/lazily.js';
import { lineAt } from '../text/lines.js';

const jsonc = lazily<typeof import('jsonc-parser')>('jsonc-parser');

/** Reads JSON. Node does not always say where an error is, so a second parser is asked for that. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { visit, printParseErrorCode } = jsonc();
    let problem: BuildError | undefined;
    const onError = (code: number, offset: number, _length: number, line: number, column: number): void => {
      if (problem) return;
      const name = printParseErrorCode(code);
      // A comma that is missing or too many lies at the end of what came before, often a line higher.
      const before = text.slice(0, offset).trimEnd();
      const isTrailing = before.endsWith(',') && /[\]}]/.test(text.charAt(offset));
      const advice = isTrailing
        ? `no comma may follow the last item. Remove the comma before ${text[offset]}`
        : name === 'CommaExpected' && offset < text.trimEnd().length && 'a comma is missing after this value';
      const reason = advice || name.replace(/\B[A-Z](?=[a-z])/g, ' $&').toLowerCase();
      const place = advice
        ? {
            line: lineAt(text, before.length - 1),
            column: before.length - 1 - Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')),
          }
        : { line: line + 1, column: column + 1 };
      problem = new BuildError(`The JSON cannot be read: ${reason}.`, { ...place, cause });
    };
    visit(text, { onError }, { disallowComments: true });
    throw problem ?? new BuildError(`The JSON cannot be read: ${(cause as Error).message}.`, { cause });
  }
}
