import { merge } from 'brocsmith';
import { fingerprint, scripts, styles } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const image = (byte) => Buffer.from([137, 80, 0, byte]);

export default {
  graph: () =>
    merge([
      styles('css', { destDir: 'css', sourceMap: true }),
      scripts('js', { destDir: 'js', sourceMap: true }),
      'public',
    ]).pipe(fingerprint),
  groups: [
    {
      paths: ['css/main.css', 'css/print.css'],
      contents: pick(
        '@import "_a.css"; a { top: 0 }',
        '@import "kit"; @import "_a.css" print;',
        'a { background: url(/a.png) }',
        '@import "../shared/far.css";',
      ),
    },
    { paths: ['css/theme.scss'], contents: pick('@use "tone"; a { color: tone.$c }', '@use "kit";') },
    { paths: ['css/_tone.scss'], required: true, contents: pick('$c: red;', '$c: blue;') },
    { paths: ['css/tone.scss'], contents: pick('$c: green;') },
    {
      paths: ['css/old.less'],
      contents: pick('@import (optional) "_extra"; a { top: 0 }', '@import (less) "_a.css";'),
    },
    { paths: ['css/_extra.less'], contents: pick('b { top: 1px }', 'b { top: 2px }') },
    {
      paths: ['css/_a.css', 'shared/far.css', 'node_modules/kit/index.css'],
      required: true,
      contents: pick(
        'b { & i { top: 1px } }',
        'b { background: url(dot.png) }',
        'i { top: 2px }',
        'i { top: 3px }',
        'b {',
      ),
    },
    {
      paths: ['css/dot.png', 'shared/dot.png', 'node_modules/kit/dot.png', 'public/a.png'],
      contents: pick(image(1), image(2)),
    },
    {
      paths: ['js/main.ts', 'js/other.js'],
      contents: pick(
        'import { a } from "./_a"; use(a);',
        'import { a } from "kit"; use(a, "/a.png");',
        'export * from "../shared/far";',
      ),
    },
    {
      paths: ['js/_a.js', 'shared/far.js', 'node_modules/kit/index.js', 'node_modules/kit/next.js'],
      required: true,
      contents: pick('export const a = 1;', 'export const a = 2;', 'exports.a = 3;'),
    },
    { paths: ['js/_a.ts', 'shared/far.ts'], contents: pick('export const a: number = 4;') },
    {
      paths: ['node_modules/kit/package.json'],
      contents: pick('{}', '{ "main": "next.js" }', '{ "type": "commonjs", "sideEffects": false }'),
    },
    {
      paths: ['public/index.html', 'public/deep/page.html', 'public/feed.xml'],
      contents: pick(
        '<link href="/css/main.css"><script src="/js/main.js"></script>',
        '<img src="a.png">',
        '<link href="../css/print.css">',
        '',
      ),
    },
  ],
};
