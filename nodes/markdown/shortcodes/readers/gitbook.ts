/** GitBook's tags, such as `{% hint %}` and `{% tabs %}`. */
import { posix } from 'node:path';
import { decodeText } from '../../../kit.js';
import { decodeUrl } from '../../../shared/html/index.js';
import { insideTag, isOn, readArguments, textIn } from '../arguments.js';
import type { Arguments, Call } from '../call.js';
import type { Reader } from '../scanner.js';
import { placeTag } from '../tags.js';
import { liquidTag } from './jekyll.js';

const HINTS: Arguments = { success: 'tip', tip: 'tip', warning: 'warning', danger: 'caution' };

const frame = (): Call => ({ name: 'plain:contents', args: {} });
const tab = ({ title = '' }: Arguments): Call => ({ name: 'tab', args: { title } });

/** The shortcode that each tag stands for. */
const BLOCKS: Record<string, (args: Arguments) => Call> = {
  hint: ({ style }) => ({ name: textIn(HINTS[String(style)]) ?? 'note', args: {} }),
  tabs: () => ({ name: 'tabs', args: {} }),
  tab,
  'code-tabs': () => ({ name: 'tabs', args: {} }),
  'code-tabs-item': tab,
  code: ({ title = '', lineNumbers }) => ({ name: 'code-block', args: { title, start: isOn(lineNumbers) && '1' } }),
  stepper: () => ({ name: 'steps', args: {} }),
  step: () => ({ name: 'step', args: {} }),
  columns: frame,
  column: frame,
  'content-ref': frame,
};
const NAMES = [...Object.keys(BLOCKS), 'embed', 'file', 'page-ref'].join('|');

function link(url: string): string {
  const name = /^https?:/.test(url) ? url : decodeUrl(posix.basename(url));
  return `[${name.replace(/[\\`*_[\]<>&~]/g, '\\$&')}](<${url.replace(/[<>\\]/g, encodeURIComponent)}>)`;
}

export const gitbook: Reader = {
  sign: /\{%/,
  lines: [
    {
      pattern: /\{%\s*filename\s*%\}(.*)\{%\s*endfilename\s*%\} *$/my,
      read: ([, title = ''], scanner) => scanner.single({ name: 'code-block', args: { title: title.trim() } }, true),
    },
  ],
  inline: [
    {
      pattern: new RegExp(String.raw`\{%\s*(end)?(${NAMES})(?![\w-])(${insideTag('%\\}')})%\}`, 'y'),
      read([, isEnd, name = '', inside = ''], scanner) {
        if (scanner.isRaw) return false;
        const end = liquidTag(`end${name}`);
        if (isEnd) return scanner.close(end) || !BLOCKS[name];
        const typed = Object.entries(readArguments(inside).args);
        const args = Object.fromEntries(typed.map(([key, value]) => [key, decodeText(String(value))]));
        if (scanner.page.kindOf({ name, args }) === 'template') return placeTag(scanner, { name, args }, end, false);
        const call = BLOCKS[name]?.(args);
        if (call) return scanner.open(call, { needs: undefined, key: end, unclosed: `The tag {% ${name} %}` });
        const url = textIn(args.url, args.src, args.page);
        return url !== undefined && scanner.writeBlock('', link(url), '');
      },
    },
  ],
  // Above indented code, the name is indented too, and becomes its first line.
  code: (text) => text.replace(/^( {4,}|\t+)\{%\s*filename\s*%\}(.*)\{%\s*endfilename\s*%\}\s*$/, '$1$2'),
};
