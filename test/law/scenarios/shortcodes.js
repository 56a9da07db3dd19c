import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fc from 'fast-check';

const pick = fc.constantFrom;

export default {
  variants: pick(true, 'escaped'),
  graph: (_project, templateTags) =>
    source('src').pipe(nodes.frontMatter).pipe(nodes.markdown, { templateTags }).pipe(nodes.excerpts),
  groups: [
    {
      paths: ['src/a.md', 'src/sea/b.md', 'src/c.mdx'],
      contents: pick(
        'Plain',
        ':::note[A]\n::buoy{name=Red}\n:::',
        '{{< buoy >}} {{ odd }} [B]({{< ref "b" >}})',
        '<Buoy name="Blue" />',
        '--8<-- "part.md"',
      ),
      fields: { title: pick(undefined, 'Eel', 'Cod') },
    },
    { paths: ['src/z.md'], required: true, contents: pick('Z', '{{< odd >}}') },
    { paths: ['part.md'], contents: pick('One', '!!! tip\n    ::buoy') },
    {
      paths: [
        'layouts/shortcodes/buoy.hbs',
        'layouts/shortcodes/note.hbs',
        'layouts/components/_partials/buoy/buoy.njk',
      ],
      contents: pick('<b>{{name}}</b>', '{{page.title}}{{contents}}'),
    },
  ],
};
