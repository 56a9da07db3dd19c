/** Warns of a file in theme/ that replaces nothing and that nothing uses, which is mostly a slip in its path. */
import { posix } from 'node:path';
import { type Context, type Data, didYouMean, metal, type Node, type TreeReader } from 'brocsmith';
import type { ThemeFiles } from './theme-files.js';

/** These count by being there. A component is told by its template, or used by its manifest. */
const ALWAYS_USED = /^(custom\.css$|(public|pages|strings)\/|layouts\/components\/|README|LICEN[CS]E)|\.original\b/;

const literally = (text: string): string =>
  text.replace(/[^\p{L}\p{N}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);

/** Matches where a template, a stylesheet or a script names the file, with or without its folder and extension. */
function mentionOf(path: string): RegExp {
  const { name, ext } = posix.parse(path);
  const ending = ext === '.hbs' || /^(layouts|scripts)\//.test(path) ? `(\\.\\w+)?` : literally(ext);
  const before = path.startsWith('layouts/')
    ? `\\{\\{~?#?>\\s*["']?|(layout:|include|extends|import|from)\\s*["']?`
    : `["'(]`;
  return new RegExp(`(${before})([\\w./-]*/)?${literally(name)}${ending}(?![\\w-])`, 'u');
}

/** The project's files that no other file of the theme names. */
function unnamedFiles(ctx: Context): string[] {
  const { builtIn, own, all } = ctx.inputs as Record<'builtIn' | 'own' | 'all', TreeReader>;
  // Once the whole theme is ejected, its files cannot be told from the project's.
  if (builtIn.list('**').length === 0) return [];
  const texts = (): string[] => all.list('!**/*.txt').filter((path) => all.isText(path));
  return own.list('**').filter((path) => {
    if (ALWAYS_USED.test(path) || Object.hasOwn(builtIn.files, path)) return false;
    // A template outside layouts/ is never found, whoever names it.
    if (path.endsWith('.hbs') && !path.startsWith('layouts/')) return true;
    const mention = mentionOf(path);
    return !texts().some((other) => other !== path && mention.test(all.files[other] as string));
  });
}

/** It reads pages only for a layout or a shortcode of the project's own, and only until one uses it. */
function isUsedByPage(ctx: Context, path: string): boolean {
  const { written, placed } = ctx.inputs as Record<'written' | 'placed', TreeReader>;
  const [, isShortcode, name] = /^layouts\/(shortcodes\/)?(.+)\.\w+$/.exec(path) ?? [];
  if (name === undefined) return false;
  if (!isShortcode) {
    const layoutOf = (page: string): string => String((placed.meta[page] as Data).layout).replace(/\.\w+$/, '');
    return placed.having('layout').some((page) => layoutOf(page) === name);
  }
  // MkDocs writes tabs without their name.
  if (/^tabs?$/.test(name)) return true;
  const call = new RegExp(
    `(::|<|%|\\[!|!!!|\\?\\?\\?\\+?)\\s*${name.split(/[-_]/).map(literally).join('[-_]?')}(?![\\w-])`,
    'iu',
  );
  return written.list('**/*.{md,markdown,mdx}').some((page) => call.test(written.files[page] as string));
}

function warn(ctx: Context, path: string): void {
  const known = ['custom.css', ...(ctx.inputs.builtIn as TreeReader).list('**')];
  const sameName = known.find((other) => posix.parse(other).name === posix.parse(path).name);
  const hint = sameName ? ` Did you mean "${sameName}"?` : didYouMean(path, known);
  ctx.warn(`This file replaces none of the theme's, and nothing uses it.${hint}`, { input: 'own', path });
}

/** A tree without files. `written` has the pages as they were typed, and `placed` as they go into their layouts. */
export function checkThemeFiles({ builtIn, own, all }: ThemeFiles, written: Node, placed: Node): Node {
  // A node of its own, so that an edit to a layout has no page read again.
  const unnamed = metal(
    [],
    (_files, ctx) => {
      ctx.data.paths = unnamedFiles(ctx);
    },
    { name: 'theme mentions', uses: { builtIn, own, all }, cacheKey: {} },
  );
  return metal(
    [],
    (_files, ctx) => {
      for (const path of ctx.inputs.unnamed?.data.paths ?? []) if (!isUsedByPage(ctx, path)) warn(ctx, path);
    },
    { name: 'theme check', uses: { builtIn, own, unnamed, written, placed }, cacheKey: {} },
  );
}
