import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join, posix, relative, resolve } from 'node:path';
import type { Context, File } from 'brocsmith';
import { saysDraft } from '../front-matter/unread.js';
import { heldOrigins } from '../shared/held-back/record.js';
import { RULES } from '../shared/held-back/rules.js';
import { isMarkdown } from '../shared/markdown/extension.js';

/** Throws. `reason` goes on from the name of the file. */
export type Fail = (reason: string) => never;

export const MISSING = 'does not exist. To show the directive itself, put a backslash before it.';

const leaves = (path: string): boolean => /^\.\.([/\\]|$)/.test(path) || isAbsolute(path);

/** Reads the files that a page includes. Names start at the project's folder if the page came from the disk, and else in the tree. */
export class IncludedFiles {
  constructor(
    private readonly file: File,
    private readonly ctx: Context,
  ) {}

  /** The source folder, as names start. */
  get root(): string {
    const { origin, source } = this.file;
    return origin?.endsWith(source) ? origin.slice(0, -source.length) : '';
  }

  /** Whether a link to `name` leads to a file, a page's source or a folder's page. */
  exists(name: string): boolean {
    const { ctx } = this;
    const path = posix.relative(this.root, name);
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
  published(name: string, fail: Fail): string | undefined {
    const { ctx } = this;
    if (ctx.data[RULES] === undefined) return this.#read(name, fail);
    if (ctx.memo('held back', () => heldOrigins(ctx, 'page')).has(name)) return undefined;
    const text = this.#read(name, fail);
    return isMarkdown(name) && saysDraft(text) ? undefined : text;
  }

  #read(name: string, fail: Fail): string {
    const { ctx, file } = this;
    const missing = (): never => fail(MISSING);
    if (file.origin === undefined) return ctx.files[name] ?? missing();
    // The source folder belongs to the project, wherever it lies.
    const homes = [ctx.cwd, resolve(ctx.cwd, this.root)];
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
