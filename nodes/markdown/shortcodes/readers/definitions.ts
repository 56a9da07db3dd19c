/** Definition lists, as MkDocs, Hugo and Jekyll have them: a term on one line, and `: ` before each definition. */
import { widthOf } from '../margins.js';
import type { Reader } from '../scanner.js';

export const definitions: Reader = {
  sign: /:[ \t](?<=\n[ \t>]{0,40}..)/,
  lines: [
    {
      pattern: /:[ \t]{1,4}(?=\S)/y,
      read([mark], scanner) {
        if (scanner.justClosed !== 'list:definition' && !scanner.wrapLastLine({ name: 'list:term', args: {} }))
          return false;
        const needs = widthOf(scanner.line + mark.replace(':', ' '));
        return scanner.open({ name: 'list:definition', args: {} }, { needs });
      },
    },
  ],
};
