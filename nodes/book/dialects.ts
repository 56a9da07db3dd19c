/** What mdBook and GitBook add to Markdown, rewritten line by line as GitHub's. No line is added. */

const FENCE = /^([\s>]*)(?:(?:[-*+]|\d+\.) +)?(`{3,}(?!.*`)|~{3,})\s*(.*)/;
const HINT = /^\s*\{%\s*(?:hint(?:\s+style=["'](\w+)["'])?[^%]*|(endhint)\s*)%\}\s*$/;
/** These only keep GitBook's templates away from a text. */
const RAW = /^\s*\{%\s*(end)?raw\s*%\}\s*$/;
const ALERTS: Record<string, string> = { success: 'TIP', tip: 'TIP', warning: 'WARNING', danger: 'CAUTION' };

export const MAY_HAVE_DIALECT = /\{%\s*(hint|raw)|(```|~~~)\s*rust/;

/** In Rust, `# ` starts a line that only the compiler needs, and `##` one that starts with `#`. */
function shownRust(line: string, margin: number): string[] {
  const code = line.slice(margin);
  return /^\s*#( |\r?$)/.test(code) ? [] : [line.slice(0, margin) + code.replace(/^(\s*)##/, '$1#')];
}

export function asGitHubMarkdown(text: string): string {
  let fence: { mark: string; margin: number; isRust: boolean } | undefined;
  let inHint = false;
  const lines = text.split('\n').flatMap((line) => {
    const [, margin = '', mark, info = ''] = FENCE.exec(line) ?? [];
    let shown = [line];
    if (fence) {
      if (mark?.startsWith(fence.mark) && info.trim() === '') fence = undefined;
      else if (fence.isRust) shown = shownRust(line, fence.margin);
    } else if (mark) fence = { mark, margin: margin.length, isRust: /^rust\b/.test(info) };
    else if (RAW.test(line)) shown = [''];
    else {
      const [hint, style = '', end] = HINT.exec(line) ?? [];
      if (hint !== undefined) {
        inHint = !end;
        return end ? '' : `> [!${Object.hasOwn(ALERTS, style) ? ALERTS[style] : 'NOTE'}]`;
      }
    }
    return inHint ? shown.map((each) => `> ${each}`) : shown;
  });
  return lines.join('\n');
}
