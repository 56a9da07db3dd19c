import { BuildError, type Data, type OptionsOf } from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';
import { pastLimit, type YamlLimits } from '../shared/reading/limits.js';
import { lookAlikeIn } from '../shared/reading/look-alikes.js';
import { parseToml } from '../shared/reading/toml.js';
import { parseYaml } from '../shared/reading/yaml.js';
import { lineAt, withUnixLines } from '../shared/text/lines.js';
import { mistypedClosingIn, refuseMistypedOpening } from './fences.js';
import { parseFlatYaml } from './flat-yaml.js';

export const LIMITS = {
  /** How many characters front matter may have. By default 1,000,000. */
  maxFrontMatterSize: 'count',
} as const;

export interface FrontMatterLimits extends OptionsOf<typeof LIMITS>, YamlLimits {}

export interface Split {
  meta: Data;
  body: string;
}

const OPENING = /^\s*?(?<![^\r\n])(---|\+\+\+)[ \t]*[\r\n]/;
const ODD_EDGE = /^[\u00a0\u202f\u3000]|[\u00a0\u202f\u3000]$/;
const SYNTAX = {
  '---': {
    closing: /^(?:---|\.\.\.)[ \t]*(?:\n|$)/gm,
    field: /^\s*(?:#.*\n\s*)*["']?[\p{L}\p{N}_$.-]+["']? *:(?:\s|$)/u,
  },
  '+++': {
    closing: /^\+\+\+[ \t]*(?:\n|$)/gm,
    field: /^\s*(?:#.*\n\s*)*(?:["']?[\p{L}\p{N}_.-]+["']? *=|\[[\w.[-]+\])/u,
  },
};

/**
 * The front matter of a text and the body after it, or nothing if it has none. A page may also open with a horizontal
 * rule, so a block counts only if it holds fields or is empty. `warn` is told when that is a close call.
 */
export function splitFrontMatter(
  original: string,
  warn: (message: string, line: number) => void,
  limits: FrontMatterLimits = {},
): Split | undefined {
  if (!OPENING.test(original)) return void refuseMistypedOpening(original);
  const text = withUnixLines(original);
  const [opening, mark] = OPENING.exec(text) as unknown as [string, keyof typeof SYNTAX];
  const { closing, field } = SYNTAX[mark];
  closing.lastIndex = opening.length;
  const end = closing.exec(text);
  const block = text.slice(opening.length, end?.index);
  const body = end ? text.slice(end.index + end[0].length) : '';
  const { maxFrontMatterSize = 1_000_000 } = limits;
  if (end && block.length > maxFrontMatterSize) {
    if (!field.test(block.slice(0, 10_000))) return undefined;
    throw pastLimit(
      `The front matter has over ${maxFrontMatterSize} characters.`,
      'maxFrontMatterSize',
      lineAt(text, opening.length),
    );
  }
  const flat = end && mark === '---' ? parseFlatYaml(block) : undefined;
  if (flat) return { meta: flat, body };

  const firstLine = lineAt(text, opening.length);
  // Prose after a rule is set off by an empty line, and fields seldom are.
  const setOff = /^[ \t]*\n/.test(block);
  try {
    if (!end) throw new BuildError(`The front matter has no closing ${mark} line.`, { line: firstLine - 1 });
    const meta = mark === '---' ? parseYaml(block, firstLine, limits) : parseToml(block, firstLine);
    if (isRecord(meta)) {
      for (const key of Object.keys(meta).filter((each) => ODD_EDGE.test(each)))
        warn(
          `The key "${key.trim()}" is not found, as it has a no-break or full-width space beside it. Take that out.`,
          firstLine + block.split('\n').findIndex((line) => line.includes(key)),
        );
      return { meta, body };
    }
    if (meta === null) return setOff && /\S/.test(block) ? undefined : { meta: {}, body };
    if (!setOff && /^[\w-]+ *(?::[^ \t\n]|=|\uff1a)/.test(block)) {
      const wayOut = lookAlikeIn(block) ?? 'Write fields as "key: value", with a space.';
      warn(`This is not front matter, so it stays in the page. ${wayOut}`, firstLine);
    }
    return undefined;
  } catch (error) {
    const hasFields = field.test(block) || (end !== null && /^[a-z][\w-]*: /m.test(block));
    if (!(error instanceof BuildError)) throw error;
    if (hasFields && !setOff) throw mistypedClosingIn(block, firstLine, mark) ?? error;
    if (hasFields)
      warn(
        `The opening ${mark} was taken for a horizontal rule. As front matter: ${error.reason}`,
        error.line ?? firstLine,
      );
    return undefined;
  }
}
