import assert from 'node:assert/strict';
import { bundledComponents, inPlace } from 'brocsmith/nodes';
import { rendered, site } from '../support/blog-site.js';

const badge = (name) => ({
  [`components/_partials/${name}/${name}.njk`]: `<b class="${name}"></b>`,
  [`components/_partials/${name}/${name}.css`]: `.${name} { top: 0 }`,
});

describe('a component that only a page includes', () => {
  it('gets its styles after inPlace has rendered it, and one that is shown as code gets none', async () => {
    const text = '{% include "buoy" %}\n\n```\n{% include "flag" %}\n```\n';
    const project = site({ 'a.md': text }, { ...badge('buoy'), ...badge('flag') });
    const { files } = await project.build(
      rendered().pipe(inPlace, { directory: 'layouts' }).pipe(bundledComponents, { layoutsPath: 'layouts' }),
    );
    assert.match(files['a.html'], /class="buoy"/);
    assert.deepEqual(files['assets/main.css'].match(/\.(buoy|flag)/g), ['.buoy']);
  });
});
