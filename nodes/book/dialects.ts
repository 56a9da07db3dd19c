/** GitBook's variables and mdBook's hidden lines of Rust. GitBook's tags are shortcodes, which `markdown` reads. */
import type { Context } from 'brocsmith';
import { type Fence, linesOf } from '../shared/markdown/fences.js';
import { setting } from './settings-file.js';

/** Spans of code and escapes are matched so that what lies within them gives no warning. */
const IN_LINE = /(`+)(?!`).*?(?<!`)\1(?!`)|\\.|\{%-?\s*((?:end)?raw)\s*-?%\}|(\{\{\s*book\.[\w.-]+\s*\}\})/g;
const VARIABLE = /\{\{\s*book\.([\w.-]+)\s*\}\}/g;
const INDENTED_CODE = /^(?: {0,3}> ?)*( {4}|\t)/;

export const MAY_HAVE_DIALECT = /\{\{\s*book\.|(```|~~~)\s*rust/;

/** In Rust, `# ` starts a line that only the compiler needs, and `##` one that starts with `#`. */
function shownCode(line: string, fence: Fence | undefined): string[] {
  if (!fence || !/^rust\b/.test(fence.info)) return [line];
  const code = line.slice(fence.margin.length);
  return /^\s*#( |\r?$)/.test(code) ? [] : [line.slice(0, fence.margin.length) + code.replace(/^(\s*)##/, '$1#')];
}

export function asGitHubMarkdown(markdown: string, ctx: Context): string {
  const filled = (tag: string, name: string): string => setting(ctx, 'variables', ...name.split('.')) ?? tag;
  let [isRaw, hasWarned] = [false, false];
  const lines = [...linesOf(markdown)].flatMap(({ text, isCode, within }) => {
    const line = isRaw ? text : text.replace(VARIABLE, filled);
    if (isCode) return shownCode(line, within);
    for (const [, , raw, unknown] of line.matchAll(IN_LINE)) {
      if (raw) isRaw = raw === 'raw';
      if (!unknown || isRaw || hasWarned || INDENTED_CODE.test(line)) continue;
      const message = `The tag ${unknown} is not read, and shows as text. If that is meant, put a backslash before it.`;
      ctx.warn(message, { near: line.trim() });
      hasWarned = true;
    }
    return line;
  });
  return lines.join('\n');
}
