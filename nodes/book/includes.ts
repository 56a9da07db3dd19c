/** mdBook's `{{#include file}}` and its relatives, and GitBook's `{% include "file.md" %}`. */
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join, posix, relative, resolve } from 'node:path';
import { BuildError, type Context, type File } from 'brocsmith';
import { saysDraft } from '../front-matter/unread.js';
import { heldOrigins } from '../shared/held-back/record.js';
import { RULES } from '../shared/held-back/rules.js';
import { isMarkdown } from '../shared/markdown/extension.js';
import { lineAt, withUnixLines } from '../shared/text/lines.js';
import { isInFence } from './fences.js';
import { withLinksFromPage } from './included-links.js';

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

type Fail = (reason: string) => never;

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

const leaves = (path: string): boolean => /^\.\.([/\\]|$)/.test(path) || isAbsolute(path);

/** Fills in the directives of one page. */
export class Includes {
  /** What `{{#title …}}` says. */
  title: string | undefined;
  #count = 0;

  constructor(
    private readonly file: File,
    private readonly ctx: Context,
  ) {}

  expand(): string {
    const { text, origin, path } = this.file;
    return this.#expand(text, [{ name: origin ?? path, part: '' }]);
  }

  /** `line` is that of the page's directive which led here. */
  #expand(text: string, frames: readonly Frame[], line?: number): string {
    return text.replace(DIRECTIVE, (typed, escaped: string, kind: string, rest: string, page: string, offset) => {
      if (escaped) return typed.slice(1);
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
      const published = this.#published(name, fail);
      if (published === undefined) return '';
      const found = partOf(published, part, fail);
      const isCode = !isMarkdown(name) || kind === 'playground' || frames.at(-1)?.isCode || isInFence(text, offset);
      const including = { page: frames[0]?.name ?? '', included: name, exists: (path: string) => this.#exists(path) };
      const linked = isCode ? found : withLinksFromPage(found, including);
      const inner = [...frames, { name, part, isCode }];
      const body = this.#expand(page ? linked.replace(FRONT_MATTER, '') : linked, inner, at);
      const whole = kind === 'playground' ? `\`\`\`${['rust', ...options]}\n${body}\n\`\`\`` : body;
      // In a list or a quote, every line needs the margin of the first.
      const margin = text.slice(text.lastIndexOf('\n', offset) + 1, offset);
      return /^[ \t>]+$/.test(margin) ? whole.replaceAll('\n', `\n${margin}`) : whole;
    });
  }

  /** The source folder, as the names of frames start. */
  get #root(): string {
    const { origin, source } = this.file;
    return origin?.endsWith(source) ? origin.slice(0, -source.length) : '';
  }

  /** Where GitBook's paths from the root start: each language is a book of its own. */
  #bookFolder(): string {
    const [first = ''] = this.file.source.split('/');
    return posix.join(this.#root, `${first}/SUMMARY.md` in this.ctx.files && 'LANGS.md' in this.ctx.files ? first : '');
  }

  /** Whether a link to `name` leads to a file, a page's source or a folder's page. */
  #exists(name: string): boolean {
    const { ctx } = this;
    const path = posix.relative(this.#root, name);
    if (leaves(path)) {
      // `repository` gives such a link its address.
      ctx.dependOn(name);
      return existsSync(join(ctx.cwd, name));
    }
    const pages = [
      path.replace(/\.html$|$/, '.md'),
      ...['index.md', 'README.md'].map((each) => posix.join(path, each)),
    ];
    return [path, ...pages].some((each) => each in ctx.files);
  }

  /** The text of a file, unless it is a page that `drafts` has held back, or would have if it lay among the pages. */
  #published(name: string, fail: Fail): string | undefined {
    const { ctx } = this;
    if (ctx.data[RULES] === undefined) return this.#read(name, fail);
    if (ctx.memo('held back', () => heldOrigins(ctx, 'page')).has(name)) return undefined;
    const text = this.#read(name, fail);
    return isMarkdown(name) && saysDraft(text) ? undefined : text;
  }

  #read(name: string, fail: Fail): string {
    const { ctx, file } = this;
    const missing = (): never => fail('does not exist. To show the directive itself, put a backslash before it.');
    if (file.origin === undefined) return ctx.files[name] ?? missing();
    // The source folder belongs to the project, wherever it lies.
    const homes = [ctx.cwd, resolve(ctx.cwd, this.#root)];
    const isOutside = (path: string, folders: string[]): boolean =>
      folders.every((each) => leaves(relative(each, path)));
    if (isAbsolute(name) || isOutside(join(ctx.cwd, name), homes)) fail('lies outside the project.');
    let real: string | undefined;
    try {
      real = realpathSync(join(ctx.cwd, name));
    } catch {
      // Reading it tells what is wrong, and watches the place.
    }
    if (
      real !== undefined &&
      isOutside(
        real,
        homes.map((home) => realpathSync(home)),
      )
    )
      fail('is a link to a file outside the project.');
    return ctx.readFile(name) ?? missing();
  }
}
