import assert from 'node:assert/strict';
import { matcher } from 'brocsmith';
import fc from 'fast-check';
import { minimatch } from 'minimatch';
import { hideTags, showTags } from '../../build/nodes/markdown/template-tags.js';
import { balanced, escapeHtml, scanHtml } from '../../build/nodes/shared/html/index.js';

const seed = Number(process.env.LAW_SEED ?? 1);
const holds = (...args) => fc.assert(fc.property(...args), { seed, numRuns: 500 });
const madeOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 });

describe('for any input', () => {
  it('the HTML scanner finds each URL at its place, and none in comments or scripts', () => {
    const url = madeOf('a', '/', '&', '"', "'", '<', '>', 'é', '😀', '#', '%20', '=');
    const form = fc.constantFrom(
      [true, (text) => `<a href="${text}">x</a>`],
      [true, (text) => `<IMG alt=">"\nSRC='${text}'>`],
      [true, (text) => `<img srcset="${text} 2x">`],
      [false, (text) => `<!-- <a href="${text}"> -->`],
      [false, (text) => `<script>'<a href="${text}">'</script>`],
      [false, (text) => `href="${text}"`],
    );
    holds(fc.array(fc.tuple(url, form)), (parts) => {
      const html = parts.map(([url, [, write]]) => write(escapeHtml(url))).join('');
      assert.deepEqual(
        scanHtml(html).references.map(({ url, start, end }) => [url, html.slice(start, end)]),
        parts.filter(([, [counts]]) => counts).map(([url]) => [url, escapeHtml(url)]),
      );
    });
  });

  it('HTML that is cut between tags is balanced, and keeps its text', () => {
    const { element } = fc.letrec((tie) => ({
      element: fc
        .tuple(
          fc.constantFrom('div', 'em', 'blockquote'),
          fc.array(fc.oneof({ maxDepth: 3 }, fc.constantFrom(['a'], ['<br>']), tie('element')), { maxLength: 3 }),
        )
        .map(([name, children]) => [`<${name}>`, ...children.flat(), `</${name}>`]),
    }));
    holds(element, fc.nat(), (tokens, at) => {
      const start = tokens.slice(0, at % (tokens.length + 1)).join('');
      const html = balanced(start);
      const open = [];
      for (const [, slash, name] of html.matchAll(/<(\/?)(div|em|blockquote)>/g)) {
        if (slash) assert.equal(open.pop(), name);
        else open.push(name);
      }
      assert.deepEqual(open, []);
      assert.equal(html.replace(/<.*?>/g, ''), start.replace(/<.*?>/g, ''));
    });
  });

  it('template tags that are hidden from Markdown come back as they were', () => {
    holds(
      madeOf('{{', '}}', '{% ', ' %}', '{# ', '#}', '\n', '`', '\\', '|', 'é', '😀', 'z', '<!--', '-->'),
      (text) => {
        assert.equal(showTags(hideTags(text)), text);
      },
    );
  });

  it('a glob agrees with minimatch', () => {
    const joined = (...parts) =>
      fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: 3 }).map((list) => list.join('/'));
    holds(
      joined('**', '*', '*.md', '*.{md,html}', 'a', 'a*', '?', '[ab]'),
      fc.array(joined('a', 'b', 'a.md', 'b.html', 'a.md.bak', 'amd')),
      (glob, paths) => {
        assert.deepEqual(
          paths.filter(matcher(glob)),
          paths.filter((path) => minimatch(path, glob)),
        );
      },
    );
  });
});
