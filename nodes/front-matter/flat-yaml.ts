import type { Data } from 'brocsmith';
import { parseDate } from '../shared/reading/dates.js';
import { TIMESTAMP } from '../shared/reading/yaml.js';

const FIELD = /^([A-Za-z][\w-]{0,99}): +(\S(?:.*\S)?) *$/;
const KEYWORDS = /^(?:true|false|null)$/i;
/** Starts with a letter, and has none of the characters that could end it or make it something else. */
const WORDS = /^\p{L}(?:[^\p{C}\p{Z}:#]| (?=[^#])|:(?=[^ ])|(?<! )#)*$/u;
const QUOTED = /^(?:'([^'\p{C}]*)'|"([^"\\\p{C}]*)")$/u;

function flatScalar(text: string): unknown {
  if (WORDS.test(text)) return text === 'true' || (text === 'false' ? false : KEYWORDS.test(text) ? undefined : text);
  if (/^(?:0|[1-9]\d{0,14})$/.test(text)) return Number(text);
  if (TIMESTAMP.test(text)) return parseDate(text);
  const quoted = QUOTED.exec(text);
  return quoted?.[1] ?? quoted?.[2];
}

function flatValue(text: string): unknown {
  if (!text.startsWith('[')) return flatScalar(text);
  if (!/^\[[^[\]{}:'"]*\]$/.test(text)) return undefined;
  const items = text
    .slice(1, -1)
    .split(',')
    .map((item) => flatScalar(item.replace(/^ +|(?<! ) +$/g, '')));
  return items.includes(undefined) ? undefined : items;
}

/**
 * Most front matter is a few `key: value` lines, which this reads many times faster than the full parser. It gives
 * nothing for any other text, and a property test holds it to the answers of `parseYaml`.
 */
export function parseFlatYaml(text: string): Data | undefined {
  const fields: Data = {};
  try {
    for (const line of text.split('\n')) {
      if (line === '') continue;
      const [, key, typed] = FIELD.exec(line) ?? [];
      if (key === undefined || typed === undefined || Object.hasOwn(fields, key)) return undefined;
      fields[key] = flatValue(typed);
      if (fields[key] === undefined) return undefined;
    }
  } catch {
    // The full parser says on which line the bad date is.
    return undefined;
  }
  return /\S/.test(text) ? fields : undefined;
}
