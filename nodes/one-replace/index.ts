import {
  BuildError,
  type Data,
  didYouMean,
  feature,
  type Input,
  merge,
  metal,
  type Node,
  type OptionsOf,
  option,
} from 'brocsmith';
import { isUnnamedCode } from '../shared/replacing/code.js';
import { checkPart, prepared } from '../shared/replacing/configuration.js';
import { rewritten } from '../shared/replacing/rewrite.js';
import { compileRule, matchesOf, type Rule } from '../shared/replacing/rule.js';
import { TIMEOUT, type TimeoutOption, withinTime } from '../shared/replacing/timeout.js';
import type { Change } from './action.js';
import { type BuildAction, buildBanners } from './banner.js';
import { type FileAction, insertFiles } from './insert.js';
import { type ReplaceAction, replacePatterns } from './patterns.js';
import { fillVariables, type VarAction } from './variables.js';

/** One task of `oneReplace`, told by its `type`. */
export type OneReplaceAction = FileAction | VarAction | ReplaceAction | BuildAction;

const OPTIONS = {
  /** The tasks. Each is done with all files before the next begins. */
  actions: option<readonly OneReplaceAction[]>('array'),
  /** On by default. */
  enabled: 'boolean',
  /** Print a line for each file that an action changes. Files that come from the cache print none. */
  consoleLog: 'boolean',
} as const;

/** The options of {@link oneReplace}. */
export interface OneReplaceOptions extends OptionsOf<typeof OPTIONS, 'actions'>, TimeoutOption {}

interface Task {
  name: string;
  action: OneReplaceAction;
  filter: Rule | undefined;
  change: Change;
}

const NAME = 'oneReplace';
/** The metadata key in which a page tells which files it has used up. */
const USED = 'oneReplace:used';
const TYPES: Record<string, (action: never, name: string) => Change> = {
  file: insertFiles,
  var: fillVariables,
  replace: replacePatterns,
  build: buildBanners,
};

function taskOf(action: OneReplaceAction, index: number): Task {
  const name = `actions[${index}]`;
  const make = Object.hasOwn(TYPES, action?.type) && TYPES[action.type];
  if (!make) {
    const types = Object.keys(TYPES);
    throw new BuildError(
      `In ${name}: The option "type" must be one of ${types.join(', ')}.${didYouMean(String(action?.type ?? ''), types)}`,
    );
  }
  const change = make(action as never, name);
  const typed = typeof action.fileFilter === 'string' ? { source: action.fileFilter, flags: '' } : action.fileFilter;
  return { name, action, change, filter: typed && compileRule(`${name}.fileFilter`, typed.source, typed.flags) };
}

function applyTask(
  input: Input,
  { name, action, filter, change }: Task,
  { consoleLog, timeout }: OneReplaceOptions,
): Node {
  const limit = { timeout };
  const selects = (path: string): boolean =>
    !filter ||
    withinTime(limit, (start) => {
      start(filter);
      // `PAGE.MD` is Markdown too.
      return [path, path.replace(/\.[^./]+$/, (end) => end.toLowerCase())].some(
        (each) => matchesOf(filter, each).length > 0,
      );
    });
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**', (file) => {
        if (!selects(file.path) || isUnnamedCode(file.path, selects)) return undefined;
        const used = new Set<string>();
        const text = rewritten(file, (before) => change(before, { file, ctx, limit, used }));
        if (consoleLog && text !== undefined) console.log(`${NAME}: ${name} (${action.type}) changed ${file.path}`);
        return { text, meta: used.size > 0 ? { [USED]: [...(file.meta[USED] ?? []), ...used] } : undefined };
      }),
    {
      name: `${NAME} ${action.type}`,
      lazy: { pattern: '**', text: true, meta: action.type === 'file' ? [USED] : undefined },
      cacheKey: { name, action },
    },
  );
}

function withoutUsedFiles(input: Input): Node {
  return metal(
    input,
    (files, ctx) => {
      const used = Object.keys(files).flatMap((path): string[] => {
        const meta = ctx.meta[path] as Data;
        const paths = meta[USED];
        if (paths) delete meta[USED];
        return paths ?? [];
      });
      for (const path of new Set(used)) delete files[path];
    },
    { name: `${NAME} removeFile`, cacheKey: {} },
  );
}

/** Inserts files, fills in variables, replaces patterns and builds markup from JSON, at tags such as `{#insert path}`. */
export const oneReplace = feature('oneReplace', (input: Input, options: OneReplaceOptions): Node => {
  const all = prepared(NAME, () => {
    checkPart('', options, { ...OPTIONS, ...TIMEOUT }, ['actions']);
    return options.actions.map(taskOf);
  });
  const rank = ({ action }: Task): number => action.priority ?? Number.MAX_VALUE;
  const tasks = all
    .filter(({ action }) => options.enabled !== false && action.enabled !== false)
    .sort((a, b) => rank(a) - rank(b));
  // Once nothing can insert them, used files leave, or later actions would miss the variables of their pages in them.
  const lastInsert = tasks.findLast(({ action }) => action.type === 'file');
  let tree = input;
  for (const task of tasks) {
    tree = applyTask(tree, task, options);
    if (task === lastInsert) tree = withoutUsedFiles(tree);
  }
  return tasks.length > 0 ? (tree as Node) : merge([input]);
});
