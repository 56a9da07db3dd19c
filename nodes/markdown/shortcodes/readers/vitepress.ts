/** What VitePress adds to the directives: `<<< file`, `<!--@include: file-->`, and the script of a page. */
import { posix } from 'node:path';
import type { Reader, Scanner } from '../scanner.js';
import { beside, includeSnippet, readSnippet } from '../snippets.js';

const pathsOf = (scanner: Scanner, path: string): string[] =>
  path.startsWith('@/') ? [path.slice(1), `~${path.slice(1)}`] : [beside(scanner, path)];

export const vitepress: Reader = {
  sign: /<<< |@include:|<script[^>]{1,20}setup|\[(?:toc|TOC)\]/,
  lines: [
    {
      pattern: /<<< +([^\s#{[]*[./][^\s#{[]+)(?:#([\w-]+))? *(?:\{([\d,-]*) ?([^}\n]*)\})? *(\[.*\])? *$/my,
      read([, path = '', region, marked, language, title], scanner) {
        const found = readSnippet(scanner, path, pathsOf(scanner, path), { region });
        const name = title ?? (scanner.parent?.name === 'code-group' ? `[${posix.basename(path)}]` : '');
        const info = `${language || posix.extname(path).slice(1) || 'text'} ${marked ? `{${marked}} ` : ''}${name}`;
        return found !== undefined && scanner.code({ info: info.trim(), lines: found.lines });
      },
    },
    {
      pattern: /<!-- *@include: *([^\s#{]+?)(?:#([\w-]+))?(?:\{(\d*),(\d*)\})? *--> *$/my,
      read([, path = '', region, from, to], scanner) {
        const part = { region, from: Number(from) || undefined, to: Number(to) || undefined };
        return includeSnippet(scanner, readSnippet(scanner, path, pathsOf(scanner, path), part));
      },
    },
    {
      // In a browser its imports would only fail.
      pattern: /<script(?: lang="\w+")? setup\b[^>\n]*>/y,
      read(_match, scanner) {
        if (scanner.input.takeUntil('</script>') === undefined) return false;
        scanner.leave("Vue's <script setup>", 'It is left out, since no JavaScript is run. Remove it.');
        return true;
      },
    },
    {
      pattern: /(?:\[\[toc\]\]|\[TOC\]) *$/my,
      read: ([typed], scanner) =>
        scanner.leave(typed.trim(), 'Remove it, and print the list of the toc node in the layout.'),
    },
  ],
};
