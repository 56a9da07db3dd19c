import type { Call } from './call.js';

/** What the readers may ask about a page and its site. */
export interface Surroundings {
  /** The path that the page had in its source. */
  source: string;
  maxNesting: number;
  math: boolean;
  diagrams: boolean;
  /** What is known of later nodes: `escaped` says that none renders template tags, and `raw` that one of the user's does. */
  templateTags: boolean | 'raw' | 'escaped';
  /** Whether the user's own code has taken over the blocks of code, or the marking of their lines. */
  owns: { code: boolean; lines: boolean };
  /** Whether one of the user's extensions of marked reads the start of `text`. */
  isClaimed(text: string, level: 'block' | 'inline'): boolean;
  /** Whether there is a template for a call, or a built-in shortcode. */
  kindOf(call: Call): 'template' | 'built-in' | undefined;
  /** The first of `paths` that is there. One that starts with `/` is in the source folder, and one with `~/` in the project. */
  readFile(paths: readonly string[]): { path: string; text: string } | undefined;
  /** The Markdown of the file at such a `path`, with links that hold from this page. */
  relinked(markdown: string, path: string): string;
  /** The URL of the source file that another tool calls `name`. */
  linkTo(name: string): string | undefined;
  /** A value such as `site.title` or `page.author`. */
  variable(name: string): unknown;
}
