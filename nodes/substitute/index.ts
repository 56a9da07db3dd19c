import { type Context, type Data, type File, type FileResult, feature, type Input, metal, type Node } from 'brocsmith';
import { withPlainApostrophes } from '../shared/replacing/apostrophes.js';
import { unnamedCodeIn } from '../shared/replacing/code.js';
import { configuration } from '../shared/replacing/configuration.js';
import { rewritten } from '../shared/replacing/rewrite.js';
import { expand, matchesIn, replaceMatches } from '../shared/replacing/rule.js';
import { withinTime } from '../shared/replacing/timeout.js';
import { gather, STORED, type Stored } from './gather.js';
import { levelOf, placesOf } from './levels.js';
import { type Settings, type SubstituteOptions, settingsOf } from './options.js';

const NAME = 'substitute';

const placesIn = (ctx: Context): Data => ctx.inputs.levels?.data.places;

/** Applies the rules to one text. Without a `level`, it only tells whether one is needed. */
function apply(text: string, path: string, level: string | undefined, settings: Settings) {
  return withinTime(settings, (start) => {
    const result = { text, stored: [] as Stored[], needsLevel: false };
    const word = (name: string, index: number): string => {
      if (name !== 'PAGE_LEVEL') return name === 'INDEX' ? String(index + 1) : path;
      result.needsLevel = level === undefined;
      return level ?? '';
    };
    for (const [number, rule] of settings.rules.entries()) {
      start(rule);
      const { substitute = '$&', store } = rule;
      const seen = new Set<string>();
      result.text = replaceMatches(result.text, matchesIn(rule, result.text, path), (match, index) => {
        const fill = (template: string): string => expand(template, match, (name) => word(name, index));
        if (store) {
          const filled = withPlainApostrophes(fill(store.substitute ?? '$&'));
          const value = store.lower ? filled.toLowerCase() : filled;
          if (store.key !== undefined) result.stored.push([number, value, withPlainApostrophes(fill(store.key))]);
          else if (!store.unique || !seen.has(value)) result.stored.push([number, value]);
          seen.add(value);
        }
        return fill(substitute);
      });
      if (result.needsLevel) break;
    }
    return result;
  });
}

function substituteIn(file: File, ctx: Context, settings: Settings): FileResult {
  let stored: Stored[] = [];
  const text = rewritten(file, (before) => {
    // A new page shifts the levels of those after it, so only pages that print theirs should read it.
    let result = apply(before, file.path, undefined, settings);
    if (result.needsLevel) result = apply(before, file.path, levelOf(file.path, file.meta, placesIn(ctx)), settings);
    stored = result.stored;
    return result.text;
  });
  return { text, meta: stored.length > 0 ? { [STORED]: stored } : undefined };
}

/**
 * Replaces matches of regular expressions, numbers them by page, and gathers them into `book` for templates. `options` may be a
 * whole book.json or its path; `overrides` go over what that says.
 *
 * To find all words outside tags, entities and template tags, use `(?<![\p{L}&#])(\p{L}{2,})(?![^<]*>|[^{]*\})` with the flags
 * `gu`. The usual pattern from GitBook takes seconds on a long page.
 *
 * Pages that have no `level` and are not in the summary follow its last chapter, in path order.
 */
export const substitute = feature(
  'substitute',
  (
    input: Input,
    options: SubstituteOptions | { pluginsConfig: Data } | string,
    overrides: Partial<SubstituteOptions> = {},
  ): Node => {
    const { uses, read } = configuration(NAME, options, (given) => settingsOf(given, overrides));
    const levels = metal(
      input,
      (_files, ctx) => {
        const { pattern, printsLevel, rules } = read(ctx);
        ctx.data.places = printsLevel || rules.some(({ store }) => store) ? placesOf(ctx, pattern) : {};
      },
      { name: `${NAME} levels`, uses },
    );
    const replaced = metal(
      input,
      (_files, ctx) => {
        const settings = read(ctx);
        const isLeftAlone = unnamedCodeIn(settings.pattern);
        return ctx.each(settings.pattern, (file) =>
          isLeftAlone(file.path) ? undefined : substituteIn(file, ctx, settings),
        );
      },
      { name: NAME, uses: { ...uses, levels } },
    );
    return metal(replaced, (_files, ctx) => gather(ctx, read(ctx), placesIn(ctx)), {
      name: `${NAME} store`,
      uses: { ...uses, levels },
    });
  },
);
