/** mdBook's `{{#include file}}` and its relatives, and GitBook's `{% include "file.md" %}`. */
import { posix } from 'node:path';
import { BuildError, type Context, type File } from 'brocsmith';
import { type Fail, IncludedFiles } from '../markdown/included-files.js';
import { isMarkdown } from '../shared/markdown/extension.js';
import { isInCodeSpan, isInFence } from '../shared/markdown/fences.js';
import { withLinksFromPage } from '../shared/markdown/included-links.js';
import { lineAt, withUnixLines } from '../shared/text/lines.js';

const MDBOOK = /(\\?)\{\{[ \t]*#(include|rustdoc_include|playground|title)[ \t]+([^{}\n]+)\}\}/;
/** Pages about other templates show the same tag, so it counts only on a line of its own, and for Markdown. */
const GITBOOK = /\{%(?<=^ {0,3}\{%)[ \t]*include[ \t]+["']([^"':\n]+\.md)["'][ \t]*%\}(?=[ \t]*$)/;
export const DIRECTIVE = new RegExp(`${MDBOOK.source}|${GITBOOK.source}`, 'gm');
const FRONT_MATTER = /^---\n\w+:.*?\n---(\n|$)/s;
const ANCHOR = /ANCHOR(_END)?:\s*([\w-]+)/;
/** Files that include each other many times over could otherwise fill the memory. */
const MAX_INCLUDES = 10_000;

/** A file that is being read: from the project's folder if the page came from the disk, and else in the tree. */
interface Frame {
  name: string;
  part: string;
  /** Whether it is shown as code, and so has no links. */
  isCode?: boolean;
}

function anchored(lines: readonly string[], name: string, fail: Fail): string[] {
  const marks = lines.map((line) => ANCHOR.exec(line));
  const start = marks.findIndex((mark) => mark?.[2] === name && !mark[1]);
  if (start < 0) fail(`has no "ANCHOR: ${name}".`);
  const end = marks.findIndex((mark, at) => at > start && mark?.[2] === name && mark[1]);
  return lines.filter((_line, at) => at > start && (end < 0 || at < end) && !marks[at]);
}

/** `part` is empty, the name of an anchor, or lines from 1: `2`, `2:`, `:9` or `2:9`. */
function partOf(text: string, part: string, fail: Fail): string {
  const lines = withUnixLines(text).replace(/\n$/, '').split('\n');
  if (part === '') return lines.join('\n');
  const range = /^(\d*)(:(\d*))?$/.exec(part);
  if (!range) return anchored(lines, part, fail).join('\n');
  const from = Math.max(Number(range[1]), 1);
  const chosen = lines.slice(from - 1, range[2] ? Number(range[3] || Infinity) : from);
  return chosen.length > 0 ? chosen.join('\n') : fail(`has ${lines.length} lines, and none in the range ${part}.`);
}

/** Fills in the directives of one page. */
export class Includes {
  /** What `{{#title …}}` says. */
  title: string | undefined;
  #count = 0;
  readonly #files: IncludedFiles;

  constructor(
    private readonly file: File,
    private readonly ctx: Context,
  ) {
    this.#files = new IncludedFiles(file, ctx);
  }

  expand(): string {
    const { text, origin, path } = this.file;
    return this.#expand(text, [{ name: origin ?? path, part: '' }]);
  }

  /** `line` is that of the page's directive which led here. */
  #expand(text: string, frames: readonly Frame[], line?: number): string {
    return text.replace(DIRECTIVE, (typed, escaped: string, kind: string, rest: string, page: string, offset) => {
      if (escaped) return typed.slice(1);
      if (!frames.at(-1)?.isCode && isInCodeSpan(text, offset)) return typed;
      if (page && isInFence(text, offset)) return typed;
      if (kind === 'title') {
        this.title = rest.trim();
        return '';
      }
      const at = line ?? lineAt(text, offset);
      const [target = '', ...options] = page ? [page] : rest.trim().split(/\s+/);
      const [, written = '', part = ''] = /^([^:]*):?(.*)$/.exec(target) ?? [];
      const from = (frames.at(-1) as Frame).name;
      const start = posix.isAbsolute(written) ? page && this.#bookFolder() : posix.dirname(from);
      const name = start ? posix.join(start, written.replaceAll('\\', '/')) : written;
      const fail: Fail = (reason) => {
        throw new BuildError(`Cannot include ${target}${line ? ` in ${from}` : ''}: ${name} ${reason}`, { line: at });
      };
      if (frames.some((frame) => frame.name === name && frame.part === part)) fail('includes itself.');
      if (++this.#count > MAX_INCLUDES) fail(`is one of over ${MAX_INCLUDES} includes in this page.`);
      const published = this.#files.published(name, fail);
      if (published === undefined) return '';
      const found = partOf(published, part, fail);
      const isCode = !isMarkdown(name) || kind === 'playground' || frames.at(-1)?.isCode || isInFence(text, offset);
      const including = {
        page: frames[0]?.name ?? '',
        included: name,
        exists: (path: string) => this.#files.exists(path),
      };
      const linked = isCode ? found : withLinksFromPage(found, including);
      const inner = [...frames, { name, part, isCode }];
      const body = this.#expand(page ? linked.replace(FRONT_MATTER, '') : linked, inner, at);
      const whole = kind === 'playground' ? `\`\`\`${['rust', ...options]}\n${body}\n\`\`\`` : body;
      // In a list or a quote, every line needs the margin of the first.
      const margin = text.slice(text.lastIndexOf('\n', offset) + 1, offset);
      return /^[ \t>]+$/.test(margin) ? whole.replaceAll('\n', `\n${margin}`) : whole;
    });
  }

  /** Where GitBook's paths from the root start: each language is a book of its own. */
  #bookFolder(): string {
    const [first = ''] = this.file.source.split('/');
    return posix.join(
      this.#files.root,
      `${first}/SUMMARY.md` in this.ctx.files && 'LANGS.md' in this.ctx.files ? first : '',
    );
  }
}
