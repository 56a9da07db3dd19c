import { source } from 'brocsmith';
import {
  branch,
  elevate,
  fileMetadata,
  frontMatter,
  funnel,
  gzip,
  ignore,
  inPlace,
  promoteIndex,
  validate,
} from 'brocsmith/nodes';
import fc from 'fast-check';
import { z } from 'zod';

const pick = fc.constantFrom;
const seldom = (...values) => fc.oneof({ weight: 12, arbitrary: pick(undefined) }, pick(...values));
const schema = z.object({ rank: z.coerce.number().default(0) });

export default {
  graph: () =>
    source('src')
      .pipe(frontMatter)
      .pipe(ignore, ['**/_*', '!**/_kept.*'])
      .pipe(validate, { schema })
      .pipe(fileMetadata, [{ pattern: 'site/posts/*', metadata: { kind: 'post' }, preserve: true }])
      .pipe(funnel, { srcDir: 'site', exclude: '**/*.bak' })
      .pipe(inPlace, { pattern: '**/*.html', engine: 'handlebars' })
      .pipe(branch, 'posts/**', (posts) => posts.pipe(elevate, { pattern: 'posts/*.html' }))
      .pipe(promoteIndex)
      .pipe(gzip, { brotli: { quality: 1 } }),
  groups: [
    {
      paths: ['posts/a', 'posts/b é', 'posts/_c', 'pages/d', 'pages/_kept', '../outside'].map((name) =>
        `src/site/${name}.html`.replace('site/../', ''),
      ),
      contents: pick('{{rank}} {{kind}}', '<img src="p.png">', '<a href="../a.html">{{kind}}</a>'),
      fields: { rank: seldom('3', 4, 'many'), kind: pick(undefined, 'own'), index: seldom(true) },
    },
    {
      paths: ['src/site/pages/p.png', 'src/site/x.css', 'src/site/x.bak'],
      contents: pick(Buffer.from([137, 80, 0, 1]), 'p {}'),
    },
  ],
};
