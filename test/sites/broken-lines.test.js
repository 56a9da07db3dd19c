/** Breaks each line of the themes' layouts and of the starters' front matter in the usual ways, and expects that line. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildTree, metal } from 'brocsmith';
import { data, frontMatter, layouts } from 'brocsmith/nodes';
import { problem, render } from '../support/templates.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((path) => path.endsWith(ending))
    .map((path) => [path, readFileSync(join(ROOT, folder, path), 'utf8')]);
const treeOf = (files) => metal([], () => files);
const lineAt = (text, offset) => text.slice(0, offset).split('\n').length;
const spliced = (text, offset, length, by = '') => text.slice(0, offset) + by + text.slice(offset + length);

/** Each of `breaks` is a text, the line that is expected and, if it is checked, the reason. */
async function expectLines(breaks, build, atLeast) {
  const wrong = [];
  let count = 0;
  for (const [text, line, reason = /./] of breaks) {
    count++;
    const error = await buildTree(build(text)).then(
      () => ({ reason: 'no error' }),
      (error) => error,
    );
    if (error.line !== line || !reason.test(error.reason))
      wrong.push(
        `${line}: ${text
          .split('\n')
          .slice(line - 1, line + 1)
          .join('⏎')}\n  got ${error.line}: ${error.reason}`,
      );
  }
  assert.ok(wrong.length === 0, `${wrong.length} of ${count}:\n${wrong.slice(0, 12).join('\n')}`);
  assert.ok(count >= atLeast, `${count} breaks`);
}

const asLayout = (extension) => (text) =>
  layouts(treeOf({ 'a.html': '' }), { directory: treeOf({ [`l.${extension}`]: text }), default: 'l' });

const TAG = /\{\{~?!--.*?--~?\}\}|\{\{~?!.*?\}\}|\{\{\{.*?\}\}\}|\{\{.*?\}\}|\{%.*?%\}/gs;
const kindOf = (tag) => {
  if (/^\{\{~?!/.test(tag)) return 'comment';
  if (/^(\{\{~?\/|\{% end)/.test(tag)) return 'close';
  if (/^(\{\{~?#|\{% (if|for))/.test(tag)) return 'open';
  return /^\{[{%][~ ]?else/.test(tag) ? 'else' : 'value';
};

/** A layout for Handlebars with the same lines and blocks in another syntax. */
const translated = (text, { loop, condition, ...others }) =>
  text.replace(TAG, (tag) => {
    const block = /^\{\{~?[#/]each/.test(tag) ? loop : condition;
    const lines = tag.replace(/[^\n]/g, '');
    return { comment: '', open: block[0], close: block[1], ...others }[kindOf(tag)] + lines;
  });
const PERCENT = {
  loop: ['{% for a in b %}', '{% endfor %}'],
  condition: ['{% if a == "b" %}', '{% endif %}'],
  else: '',
  value: '{{ a }}',
};
const SYNTAXES = {
  hbs: undefined,
  njk: PERCENT,
  liquid: PERCENT,
  mustache: { loop: ['{{#list}}', '{{/list}}'], condition: ['{{#a}}', '{{/a}}'], else: '', value: '{{a}}' },
};

function* breaksOfLayout(text) {
  const open = [];
  const seen = new Set();
  for (const { 0: tag, index } of text.matchAll(TAG)) {
    const [kind, line, end] = [kindOf(tag), lineAt(text, index), index + tag.length];
    if (kind === 'comment') continue;
    if (kind === 'open') open.push({ tag, index, line });
    if (kind === 'close') {
      const opening = open.pop();
      yield [spliced(text, index, tag.length), opening.line, /is never closed/];
      yield [spliced(text, opening.index, opening.tag.length), line, /closes no block/];
      yield [spliced(text, index, tag.length, tag.replace(/\w(?=\W+$)/, '$&x')), line, /does not close/];
    }
    // One tag of each line is enough.
    if (seen.size === seen.add(line).size) continue;
    yield [spliced(text, end - 1, 1), line, /is not closed/];
    if (tag.includes('"'))
      yield [spliced(text, index + tag.lastIndexOf('"'), 1), lineAt(text, index + tag.lastIndexOf('"')), /quote/];
  }
}

const PUG = `doctype html
html(lang=lang)
  head
    title= (title + " | " + "Tides")
    link(rel="stylesheet" href="/main.css")
  body
    h1 Now: #{title}
    if tags
      each tag in ["ebb", "flow"]
        a(href="/tags/" + tag)= tag
    main!= contents
`;

function* breaksOfLines(text, ways, first = 0, last = Infinity) {
  const lines = text.split('\n');
  for (const [index, line] of lines.entries())
    for (const [pattern, by, reason, applies = () => true] of index >= first && index <= last ? ways : [])
      if (pattern.test(line) && applies(lines[index - 1] ?? ''))
        yield [lines.with(index, line.replace(pattern, by)).join('\n'), index + 1, reason];
}

describe('a broken line', () => {
  for (const [extension, syntax] of Object.entries(SYNTAXES)) {
    it(`is named in a layout for ${extension}`, async () => {
      const texts = filesIn('themes/files', '.hbs')
        .map(([, text]) => text.replace(/^---\n.*?\n---\n/s, ''))
        .map((text) => (syntax ? translated(text, syntax) : text));
      await expectLines(
        texts.flatMap((text) => [...breaksOfLayout(text)]),
        asLayout(extension),
        200,
      );
    });
  }

  it('is counted with the front matter of a layout on disk', async () => {
    const templates = { 'l.hbs': '---\r\nwide: true\r\n---\r\n{{#if a}}\r\n  {{#if b}}b\r\n{{/if}}\r\n' };
    assert.equal(await problem(render(templates)), 'layouts/l.hbs:5 {{#if b}} is never closed. It needs {{/if}}.');
  });

  it('is named in a layout for Pug', async () => {
    const ways = [/\)(?=[^)]*$)/, /"(?=[^"]*$)/, /\]/, /\}/].map((pattern) => [pattern, '']);
    await expectLines(breaksOfLines(PUG, [...ways, [/^ {4}(?=main|link|if)/, '   ']]), asLayout('pug'), 12);
  });

  const asPage = (text) => frontMatter(treeOf({ 'a.md': text }));

  it('is named in front matter', async () => {
    // Below a key without a value, or below another that is indented, an indented key is right.
    const followsValue = (above) => /^(---|\w+: [^|>])/.test(above);
    const ways = [
      [/^(\s*(?:- )?\w+: )([^"'[{|>][^"]*)$/, '$1"$2', /quote " is not closed/],
      [/(?<=: ['"].*)['"]$/, '', /quote . is not closed/],
      [/(?<=: \[.*)\]$/, '', /\[ is not closed/],
      [/^\w+: [^|>]/, '  $&', /indented too far/, followsValue],
      [/^---$/, '--', /(opens|closes) with ---/],
      [/^---$/, '—', /(opens|closes) with ---/],
    ];
    const pages = [...filesIn('fixtures/site', '.md'), ...filesIn('themes/files', '.md')]
      .map(([, text]) => text)
      .filter((text) => /^---\n.*\n.*:/.test(text));
    const breaks = pages.flatMap((text) => [...breaksOfLines(text, ways, 0, text.split('\n').indexOf('---', 1))]);
    await expectLines(breaks, asPage, 100);
  });

  it('is named in TOML, and where front matter has no opening', async () => {
    const toml = '+++\ntitle = "Ebb"\ntags = ["a", "b"]\nsize = { a = 1 }\ndraft = true\n+++\nText';
    const ways = [
      [/["\]}]$/, '', /not closed/],
      [/^\+\+\+/, '++', /with \+\+\+/],
    ];
    const others = [
      ['title: Ebb\ndraft: true\n---\nText', 1, /needs a --- line above/],
      ['\r\n ---\r\ntitle: Ebb\r\n---\r\nText', 2, /opens with ---/],
      ['---\nmenu:\n  a: 1\n b: 2\n  c: 3\n---\n', 4, /indented too little/],
    ];
    await expectLines([...breaksOfLines(toml, ways), ...others], asPage, 8);
  });

  it('is not seen in prose that looks a little like front matter', async () => {
    for (const text of ['--\nA signature\n\n---\n', 'title: a word\n\nMore.\n\n---\n', '-\nnote: this\n'])
      assert.equal((await buildTree(asPage(text))).files['a.md'], text);
  });

  it('is named in JSON', async () => {
    const json = '{\n  "a": [\n    1,\n    2\n  ],\n  "b": "c"\n}';
    const ways = [
      [/[2"]$/, '$&,', /Remove the comma/],
      [/,$/, '', /comma is missing/],
    ];
    await expectLines(breaksOfLines(json, ways), (text) => data([], { directory: treeOf({ 'a.json': text }) }), 4);
  });
});
