/** GitBook's tags that stand on a line of their own, as Markdown of one line. */
import { posix } from 'node:path';
import { decodeText, decodeUrl, escapeHtml } from '../shared/html/index.js';

const TAG = /^\{%\s*(end)?([\w-]+)((?:"[^"]*"|[^"%])*)%\}$/;
const FILE_NAME = /^\{%\s*filename\s*%\}(.*)\{%\s*endfilename\s*%\}$/;
/** What these hold is shown one below the other. */
const FRAMES = /^(tabs?|code(-tabs(-item)?)?|stepper|step|columns?|content-ref)$/;
const LINKS = /^(embed|file|page-ref)$/;
const ALERTS: Record<string, string> = { success: 'TIP', tip: 'TIP', warning: 'WARNING', danger: 'CAUTION' };

export interface Rewritten {
  text: string;
  /** Set by the tags that open and close a hint, whose lines become a quote. */
  quotes?: boolean;
}

/** HTML that starts with a comment ends with its line, so Markdown may follow at once. */
const label = (title: string): string => `<!--title--><p class="block-title">${escapeHtml(title.trim())}</p>`;

function link(url: string): string {
  const name = /^https?:/.test(url) ? url : decodeUrl(posix.basename(url));
  return `[${name.replace(/[\\`*_[\]<>&~]/g, '\\$&')}](<${url.replace(/[<>\\]/g, encodeURIComponent)}>)`;
}

/** `line` is without its margin. Gives nothing if it is no tag that we know. */
export function rewriteTag(line: string, mayBeCode: boolean): Rewritten | undefined {
  const fileName = FILE_NAME.exec(line)?.[1];
  if (fileName !== undefined) return { text: mayBeCode ? fileName : label(fileName) };
  const [, end, name = '', attributes = ''] = TAG.exec(line) ?? [];
  const given = (keys: string): string =>
    decodeText(new RegExp(String.raw`\s(?:${keys})=(["'])(.*?)\1`).exec(attributes)?.[2] ?? '');
  if (name === 'hint') {
    const style = given('style');
    return { text: end ? '' : `> [!${Object.hasOwn(ALERTS, style) ? ALERTS[style] : 'NOTE'}]`, quotes: !end };
  }
  if (FRAMES.test(name)) return { text: given('title') && label(given('title')) };
  if (LINKS.test(name) && (end || given('url|src|page'))) return { text: end ? '' : link(given('url|src|page')) };
  return undefined;
}
