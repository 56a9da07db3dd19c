/** Warns of a file in theme/ that replaces nothing and that nothing uses, which is mostly a slip in its path. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import { type Context, type Data, didYouMean, metal, type Node, type TreeReader } from 'brocsmith';
import { projectFolder, type Theme } from './theme.js';

/** These count by being there. */
const ALWAYS_USED = /^(custom\.css$|(public|pages)\/|README|LICEN[CS]E)|\.original\b/;

type Trees = Record<'builtIn' | 'own' | 'all' | 'written' | 'data' | 'placed', TreeReader>;

/** The name of the component that a file is part of. */
const componentOf = (path: string): string | undefined =>
  /^layouts\/components\/(?:(?:_partials|sections)\/)?([^/.]+)/.exec(path)?.[1];

/** The language that a file has the strings of. */
const languageOf = (path: string): string | undefined =>
  /^strings\/([^/.]+).*\.(?:json|ya?ml|toml)$/i.exec(path)?.[1]?.toLowerCase();

/** `de-AT` uses the strings of `de` too. */
const speaks = (code: unknown, language: string): boolean => `${code}-`.toLowerCase().startsWith(`${language}-`);

/** Whether a component of that name comes with brocsmith, so that the project's replaces it. */
function isShipped(name: string): boolean {
  const root = dirname(createRequire(import.meta.url).resolve('brocsmith/package.json'));
  return ['partials', 'sections'].some((kind) => existsSync(join(root, 'components', kind, name)));
}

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

const sectionOf = (name: string): RegExp =>
  new RegExp(`sectionType["']?\\s*[:=]\\s*["']?${literally(name)}(?![\\w-])`, 'u');

const callOf = (name: string): RegExp =>
  new RegExp(`(::|<|%|\\[!|!!!|\\?\\?\\?\\+?)\\s*${name.split(/[-_]/).map(literally).join('[-_]?')}(?![\\w-])`, 'iu');

const isIn = (tree: TreeReader, paths: readonly string[], ...expressions: RegExp[]): boolean =>
  paths.some((path) => tree.isText(path) && expressions.some((each) => each.test(tree.files[path] as string)));

/** The project's files that nothing else in the theme names. One file stands for a whole component. */
function unnamedFiles(ctx: Context, codes: readonly string[]): string[] {
  const { builtIn, own, all } = ctx.inputs as Trees;
  // Once the whole theme is ejected, its files cannot be told from the project's.
  if (builtIn.list('**').length === 0) return [];
  const components = new Set<string>();
  return own.list('**').filter((path) => {
    if (ALWAYS_USED.test(path) || Object.hasOwn(builtIn.files, path)) return false;
    const [language, component] = [languageOf(path), componentOf(path)];
    if (language) return !['en', ...codes].some((code) => speaks(code, language));
    // A template outside layouts/ is never found, whoever names it.
    if (path.endsWith('.hbs') && !path.startsWith('layouts/')) return true;
    const others = all.list('!**/*.txt').filter((other) => other !== path);
    if (!component) return !isIn(all, others, mentionOf(path));
    if (components.has(component) || isShipped(component)) return false;
    components.add(component);
    if (builtIn.list('**').some((other) => componentOf(other) === component)) return false;
    const outside = others.filter((other) => componentOf(other) !== component);
    const manifests = outside.filter((other) => other.endsWith('/manifest.json'));
    return (
      !isIn(all, outside, mentionOf(`layouts/${component}.hbs`), sectionOf(component)) &&
      !isIn(all, manifests, new RegExp(`"${literally(component)}"`, 'u'))
    );
  });
}

/** It reads pages only for a file of the project's own that the theme does not use, and only until one page does. */
function isUsedByPage(ctx: Context, path: string): boolean {
  const { written, data, placed } = ctx.inputs as Trees;
  const someValueOf = (key: string, test: (value: unknown) => boolean): boolean =>
    placed.having(key).some((page) => test((placed.meta[page] as Data)[key]));
  const [language, component] = [languageOf(path), componentOf(path)];
  if (language) return someValueOf('lang', (code) => speaks(code, language));
  if (component)
    return (
      someValueOf('sections', (list) => Array.isArray(list) && list.some((each) => each?.sectionType === component)) ||
      isIn(data, data.list('**'), sectionOf(component)) ||
      isIn(written, written.list('**/*.{md,markdown,mdx,html}'), sectionOf(component), callOf(component))
    );
  const [, isShortcode, name] = /^layouts\/(shortcodes\/)?(.+)\.\w+$/.exec(path) ?? [];
  if (name === undefined) return false;
  if (!isShortcode) return someValueOf('layout', (layout) => String(layout).replace(/\.\w+$/, '') === name);
  // MkDocs writes tabs without their name.
  return /^tabs?$/.test(name) || isIn(written, written.list('**/*.{md,markdown,mdx}'), callOf(name));
}

function warn(ctx: Context, path: string): void {
  const known = ['custom.css', ...(ctx.inputs.builtIn as TreeReader).list('**')];
  const [language, component] = [languageOf(path), componentOf(path)];
  const sameName = !component && known.find((other) => posix.parse(other).name === posix.parse(path).name);
  const nearest = sameName ? ` Did you mean "${sameName}"?` : didYouMean(path, known);
  const hint = language ? ` The option "languages" has no "${language}".` : nearest;
  const subject = component ? `The component "${component}"` : 'This file';
  ctx.warn(`${subject} replaces none of the theme's, and nothing uses it.${hint}`, { input: 'own', path });
}

/** A tree without files. `placed` has the pages as they go into their layouts. */
export function checkThemeFiles({ files: { builtIn, own, all }, written, codes, options }: Theme, placed: Node): Node {
  const data = projectFolder(options.data, 'data', options.encoding);
  // A node of its own, so that an edit to a layout has no page read again.
  const unnamed = metal(
    [],
    (_files, ctx) => {
      ctx.data.paths = unnamedFiles(ctx, codes);
    },
    { name: 'theme mentions', uses: { builtIn, own, all }, cacheKey: codes },
  );
  return metal(
    [],
    (_files, ctx) => {
      for (const path of ctx.inputs.unnamed?.data.paths ?? []) if (!isUsedByPage(ctx, path)) warn(ctx, path);
    },
    { name: 'theme check', uses: { builtIn, own, unnamed, written, data, placed }, cacheKey: {} },
  );
}
