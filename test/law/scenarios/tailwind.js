import { merge, source } from 'brocsmith';
import { frontMatter, layouts, markdown, tailwind } from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;
const classes = pick('flex', 'italic grid', 'text-ink', 'own', '');
const markup = classes.map((names) => `<p class="${names}">`);

export default {
  graph() {
    const pages = source('src').pipe(frontMatter).pipe(markdown).pipe(layouts, { default: 'page' });
    return merge([pages, tailwind('css', { content: pages })]);
  },
  groups: [
    { paths: ['src/a.md', 'src/b.md', 'src/deep/c.html'], contents: markup, fields: { tone: classes } },
    { paths: ['views/a.html', 'views/new/b.html'], contents: markup },
    { paths: ['layouts/page.hbs'], required: true, contents: pick('<b class="{{tone}}">', '{{{contents}}}') },
    {
      paths: ['css/main.css'],
      required: true,
      contents: pick('@import "parts/_a.css"; @tailwind utilities;', '@tailwind utilities;', '@import "parts/_a.css";'),
    },
    {
      paths: ['css/parts/_a.css'],
      required: true,
      contents: pick(
        '@theme { --color-ink: red }',
        '@source "../../views";',
        '@utility own { top: 0 } a { @apply own }',
      ),
    },
  ],
};
