import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Marked } from 'marked';
import { plainBlocks, plainCode, plainStart } from '../../../build/nodes/markdown/plain-blocks.js';

const pick = fc.constantFrom;
const joined = (parts, maxLength, glue = '') =>
  fc.array(parts, { minLength: 1, maxLength }).map((list) => list.join(glue));
const mostly = (usual, odd, weight) => fc.oneof({ weight, arbitrary: usual }, odd);

const odd = pick(
  ...'*_`[]()<>&\\!#@~|:.,\'"-=+/$%\t\u00a0—…😀',
  '**',
  '``',
  '  ',
  ' ',
  'www.',
  'http://a.b',
  'mailto:',
  'a@b.co',
  '&amp;',
  '<b>',
  '<pre>',
  '[r]',
  '1.',
);
const words = joined(mostly(pick('a', 'word', 'é', 'Ж', '7', ' b', 'x y'), odd, 12), 3);
const span = fc.oneof(
  { weight: 3, arbitrary: words },
  fc.tuple(pick('*', '**', '`'), words).map(([mark, text]) => mark + text + mark),
  joined(fc.oneof(words, odd), 3).map((text) => `\`${text}\``),
  fc
    .tuple(words, joined(mostly(pick('https://a.b/', 'c_d_', '#e', '?f=1'), odd, 8), 2))
    .map(([text, url]) => `[${text}](${url})`),
);
const start = mostly(
  pick('A ', 'A ', '- B ', '- B ', '* C ', '## D ', '> E '),
  pick(
    '',
    '# ',
    '####### F',
    '>',
    '> ',
    '> > G',
    '  ',
    '    ',
    '1. ',
    '---',
    '===',
    '| - |',
    '```',
    '[r]: /u ',
    '<div>',
    '- [ ] ',
    '+ ',
  ),
  5,
);
const line = fc.tuple(
  start,
  joined(
    fc.tuple(span, mostly(pick(' ', ' ', '. ', ': '), pick('', ' (', ') '), 6)).map((parts) => parts.join('')),
    3,
  ),
  pick('z', 'z', 'z.', ''),
);
const row = (cell) =>
  mostly(fc.tuple(cell, cell), fc.array(cell, { maxLength: 3 }), 15).map((cells) => `| ${cells.join(' | ')} |`);
const table = fc.tuple(row(span), row(mostly(pick('-', ':--', '-:', ':-:'), odd, 15)), joined(row(words), 2, '\n'));
const fence = fc.tuple(
  mostly(pick('```', '```js', '```c#'), pick('````', '``` a', '```a b', '~~~'), 8),
  joined(mostly(span, pick('', ' ', '\t', '  a', '```', ' ```', '~~~'), 4), 3, '\n'),
  mostly(pick('```'), pick('````', '``` ', '```a', '```~', ''), 8),
);
const block = mostly(
  line,
  fc.oneof(table, fence).map((lines) => [lines.join('\n')]),
  2,
);
const text = joined(
  fc.tuple(block, pick('\n', '\n\n', '\n\n', '\n\n\n', '\n \n', '')).map(([parts, end]) => parts.join('') + end),
  4,
);

describe('the fast path for plain Markdown', () => {
  it('gives what marked gives', () => {
    const [quick, plain] = [new Marked(plainBlocks), new Marked()];
    const taken = { '<p': 0, '<u': 0, '<b': 0, '<t': 0, heading: 0, code: 0 };
    const agrees = (markdown) => {
      assert.equal(quick.parse(markdown), plain.parse(markdown));
      for (const { type, text, isPlain, tokens } of quick.lexer(markdown))
        if (isPlain || (type === 'heading' && tokens[0]?.isPlain)) taken[type === 'html' ? text.slice(0, 2) : type]++;
      const { blocks, rest } = plainStart(markdown);
      const start = blocks.map((each) => (each.type === 'code' ? plainCode(each) : plain.parser([each])));
      assert.equal(start.join('') + quick.parse(rest), plain.parse(markdown));
    };
    const numRuns = 100 * Number(process.env.LAW_STEPS ?? 150);
    fc.assert(fc.property(text, agrees), { seed: Number(process.env.LAW_SEED ?? 1), numRuns });
    assert.ok(
      Object.values(taken).every((count) => count > numRuns / 40),
      `It was seldom taken: ${JSON.stringify(taken)}`,
    );
  }).timeout(0);
});
