import { BuildError, type Data } from 'brocsmith';
import type { ScalarTag } from 'yaml';
import { parseDate } from './dates.js';
import { lazily } from './library.js';

const yaml = lazily<typeof import('yaml')>('yaml');

/** What is a date when it stands without quotes. */
const TIMESTAMP = /^\d{4}-\d\d?-\d\d?(?:(?:[Tt]| +)\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: *(?:Z|[+-]\d\d?(?::?\d\d)?))?)?$/;

/** The library's own tag lets 31 February become a day in March. */
const timestamp: ScalarTag = { tag: 'tag:yaml.org,2002:timestamp', default: true, test: TIMESTAMP, resolve: parseDate };

/** Reads YAML 1.2 with dates and merge keys. `firstLine` is where `text` starts in its file. */
export function parseYaml(text: string, firstLine = 1): unknown {
  const { LineCounter, parseDocument, visit } = yaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    stringKeys: true,
    customTags: [timestamp],
  });
  const fail = (reason: string, offset: number, cause: unknown): never => {
    const { line, col } = lineCounter.linePos(Math.min(offset, Math.max(0, text.trimEnd().length - 1)));
    throw new BuildError(`The YAML cannot be read: ${reason.replace(/\.$/, '')}.`, {
      line: line + firstLine - 1,
      column: col,
      cause,
    });
  };
  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (problem) {
    const hint = problem.code === 'BLOCK_AS_IMPLICIT_KEY' ? '. Put a value that holds ": " in quotes' : '';
    fail(problem.message + hint, problem.pos[0], problem);
  }
  try {
    return document.toJS();
  } catch (error) {
    let offset = 0;
    visit(document, {
      Alias(_, alias) {
        offset = alias.range?.[0] ?? 0;
        return alias.resolve(document) ? undefined : visit.BREAK;
      },
    });
    return fail((error as Error).message, offset, error);
  }
}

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
    .map((item) => flatScalar(item.replace(/^ +| +$/g, '')));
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
