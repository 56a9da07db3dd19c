import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { metal, source } from 'brocsmith';
import { bundledComponents, collections, data, frontMatter, layouts } from 'brocsmith/nodes';
import { failure, Project, page, processed } from '../../support/project.js';

const PARTIALS = 'lib/layouts/components/_partials';
const SECTIONS = 'lib/layouts/components/sections';

/** A component whose style and script each give its name. */
function component(shelf, name, { manifest, ...more } = {}) {
  const files = { css: `.${name} { content: "${name}" }`, js: `const name = "${name}"; report(name);`, ...more };
  return {
    ...Object.fromEntries(Object.entries(files).map(([ending, text]) => [`${shelf}/${name}/${name}.${ending}`, text])),
    ...(manifest && { [`${shelf}/${name}/manifest.json`]: JSON.stringify(manifest, null, 2) }),
  };
}

const using = (...types) => page({ sections: types.map((sectionType) => ({ sectionType })) });
const bundled = (options) => source('src').pipe(frontMatter).pipe(bundledComponents, options);
const build = (files, options) => new Project(files).build(bundled(options));
const styled = (result) => [...result.files['assets/main.css'].matchAll(/content: ?"(.*?)"/g)].map(([, name]) => name);

function scripted(result) {
  const reports = [];
  runInNewContext(result.files['assets/main.js'], { report: (value) => reports.push(value) });
  return reports;
}

describe('bundledComponents', () => {
  it('bundles what is used, in one order: main entry, partials, sections', async () => {
    const files = {
      'lib/assets/main.css': '@import "styles/_a.css"; .main { content: "main" }',
      'lib/assets/styles/_a.css': '.a { content: "imported" }',
      'lib/assets/main.js': 'import "../shared.js"; const name = "main"; report(name);',
      'lib/shared.js': 'report("imported");',
      'lib/layouts/page.njk': '{% from "components/_partials/logo/logo.njk" import logo %}{# {% include "unused" %} #}',
      'lib/layouts/page.hbs': '{{> menu}} {{> footer}} {{!-- {{> unused}} --}}',
      'lib/layouts/partials/footer.hbs': 'an ordinary partial, which wins over the component',
      ...component(SECTIONS, 'hero', {
        manifest: { requires: ['text'] },
        njk: '{% include "../../_partials/icon/all/" + x %}',
      }),
      ...component(SECTIONS, 'banner'),
      ...component(SECTIONS, 'idle', { njk: '{% include "unused" %}' }),
      ...component(PARTIALS, 'text', { manifest: { requires: ['zlink', 'hero'] } }),
      ...Object.assign(
        ...['zlink', 'logo', 'menu', 'icon', 'footer', 'unused'].map((name) => component(PARTIALS, name)),
      ),
      [`${PARTIALS}/icon/all/star.njk`]: '',
    };
    const expected = ['imported', 'main', 'icon', 'logo', 'menu', 'text', 'zlink', 'banner', 'hero'];
    for (const text of [
      using('hero', 'banner'),
      page({ a: [{ sectionType: 'banner', b: { sectionType: 'hero' } }] }),
    ]) {
      const result = await build({ ...files, 'src/index.md': text });
      assert.deepEqual([styled(result), scripted(result), result.warnings], [expected, expected, []]);
      assert.deepEqual(Object.keys(result.meta['index.md']).length, 1);
    }
  });

  it('takes other folders, nodes, destinations, and minifies', async () => {
    const result = await build(
      {
        'src/index.md': using('hero'),
        ...component('blocks', 'hero', { manifest: { styles: ['hero.css', 'more/b.scss'], scripts: [] } }),
        'blocks/hero/more/b.scss': '$name: "b"; .b { content: $name }',
      },
      {
        sectionsPath: source('blocks'),
        mainCSSEntry: metal([], () => ({ 'main.css': '@import "_a.css";', '_a.css': '.a { content: "a" }' })),
        mainJSEntry: null,
        cssDest: '/all.css',
        jsDest: 'js/all.js',
        minifyOutput: true,
      },
    );
    assert.equal(result.files['all.css'], '.a{content:"a"}.hero{content:"hero"}.b{content:"b"}');
    assert.equal(result.files['js/all.js'], '');
  });

  it('runs PostCSS plugins, given by name, over all the CSS at once', async () => {
    const files = {
      'src/index.md': using('hero'),
      'lib/assets/main.css': '.main { content: "main" }',
      ...component(SECTIONS, 'hero'),
      'node_modules/count/package.json': '{}',
      'node_modules/count/index.js':
        'module.exports = () => ({ postcssPlugin: "count", Once(root) { root.append(".n{content:\'" + root.nodes.length + "\'}") } });',
    };
    assert.deepEqual(styled(await build(files, { postcss: { enabled: true, plugins: ['count'] } })), [
      'main',
      'hero',
      '2',
    ]);
    assert.deepEqual(styled(await build(files, { postcss: { enabled: false, plugins: ['count'] } })), ['main', 'hero']);
  });

  it('puts components and their overrides in cascade layers', async () => {
    const files = {
      'src/index.md': using('hero'),
      ...component(SECTIONS, 'hero'),
      'lib/overrides/hero/hero.css': '.o{top:0}',
    };
    const result = await build(files, { layers: {}, minifyOutput: true });
    assert.match(
      result.files['assets/main.css'],
      /@layer components\.hero\{\.hero\{.*@layer site\.hero\{\.o\{top:0\}\}/,
    );
  });

  it("ranks a component's layer above those that it requires", async () => {
    const files = {
      'src/index.md': using('banner'),
      ...component(SECTIONS, 'banner', { manifest: { requires: ['commons'] } }),
      ...component(SECTIONS, 'commons'),
    };
    const css = (await build(files, { layers: {} })).files['assets/main.css'];
    assert.deepEqual([...new Set(css.match(/components\.\w+/g))], ['components.commons', 'components.banner']);
  });

  it('does not replace a file that is no main entry', async () => {
    const files = { 'src/assets/main.css': '.a { content: "a" }' };
    assert.equal((await failure(build(files))).path, 'src/assets/main.css');
    assert.deepEqual(styled(await build(files, { mainCSSEntry: 'src/assets/main.css' })), ['a']);
  });

  it('names a manifest as it is spelled', async () => {
    const path = `${SECTIONS}/hero/manifest.JSON`;
    const error = await failure(build({ 'src/a.md': '', [path]: '{\n"requires": ["nothing"] }' }));
    assert.deepEqual([error.path, error.line], [path, 2]);
  });

  for (const [manifest, line, reason] of [
    [{ requires: ['buton'] }, 3, /requires "buton".*Did you mean "button"/],
    [{ styles: ['hero.css', 'her.css'] }, 4, /lists her\.css/],
    [{ scripts: 'hero.js' }, 2, /"scripts" must be a list/],
    [{ validation: { properties: { a: { type: 'bool' } } } }, 5, /Did you mean "boolean"/],
  ]) {
    it(`names the manifest with ${JSON.stringify(manifest)}`, async () => {
      const files = {
        'src/a.md': using('hero'),
        ...component(SECTIONS, 'hero', { manifest }),
        ...component(PARTIALS, 'button'),
      };
      const error = await failure(build(files));
      assert.deepEqual([error.path, error.line], [`${SECTIONS}/hero/manifest.json`, line]);
      assert.match(error.reason, reason);
    });
  }

  for (const [ending, text] of [
    ['css', '\n..a { top: 0 }'],
    ['js', '\nconst = 1;'],
  ]) {
    it(`names the file and line of a fault in a component's ${ending}`, async () => {
      const error = await failure(
        build({ 'src/a.md': using('hero'), ...component(SECTIONS, 'hero', { [ending]: text }) }),
      );
      assert.deepEqual([error.path, error.line], [`${SECTIONS}/hero/hero.${ending}`, 2]);
    });
  }

  it('warns of context that the site does not supply', async () => {
    const context = ['data.maps', 'data.team', 'collections', 'collection', 'urlPath', 'crumbs'];
    const project = new Project({
      'src/a.md': using('hero'),
      'lib/data/team.json': '[]',
      ...component(SECTIONS, 'hero', { manifest: { context } }),
    });
    const site = source('src').pipe(frontMatter).pipe(data).pipe(collections, { all: '*.md' }).pipe(bundledComponents);
    const { warnings } = await project.build(site);
    assert.deepEqual(
      warnings.map(({ message, line }) => [/needs "(.*?)"/.exec(message)[1], line]),
      [
        ['data.maps', 3],
        ['crumbs', 8],
      ],
    );
  });

  it('bundles nothing again for an edit to a page, and only the CSS for an edit to a style', async () => {
    const project = new Project({
      'src/a.md': using('hero'),
      'src/b.md': '',
      ...component(SECTIONS, 'hero'),
      ...component(SECTIONS, 'idle'),
    });
    const builder = project.builder(bundled());
    await builder.build();
    const ranAfter = async (files) => {
      project.write(files);
      const { nodes } = await builder.build();
      return nodes
        .filter(({ name, ran }) => ran && /^component s(tyles|cripts)|^bundled/.test(name))
        .map(({ name }) => name);
    };
    assert.deepEqual(await ranAfter({ 'src/a.md': `${using('hero')}text` }), []);
    assert.deepEqual(await ranAfter({ [`${SECTIONS}/idle/idle.css`]: '' }), []);
    assert.deepEqual(await ranAfter({ [`${SECTIONS}/hero/hero.css`]: '' }), ['component styles']);
    assert.deepEqual(await ranAfter({ [`${SECTIONS}/hero/hero.js`]: '' }), ['component scripts']);
    project.write({ 'src/b.md': using('idle') });
    const result = await builder.build();
    // The page, the type that is new, and the list of all types.
    assert.equal(processed(result)['component sections'], 3);
    assert.match(result.files['assets/main.js'], /"idle"/);
  });

  it('follows the edit when it has nothing but the cache', async () => {
    const project = new Project({
      ...component(SECTIONS, 'hero', { manifest: { context: ['note'] } }),
      'src/a.md': using('hero'),
      'src/b.md': page({ note: 1 }),
    });
    async function saving(files) {
      project.write(files);
      const result = await project.build(bundled(), { cacheDir: '.cache' });
      const ran = result.nodes.filter(({ name, ran }) => ran && /component/i.test(name) && !name.startsWith('source'));
      return [ran.map(({ name }) => name).join(), processed(result)['component sections'], result.warnings.length];
    }
    await saving({});
    assert.deepEqual(await saving({ 'src/a.md': `${using('hero')}more` }), ['component sections', 1, 0]);
    assert.deepEqual(await saving({ 'src/c.md': 'new' }), ['component sections', 1, 0]);
    assert.deepEqual(await saving({ [`${SECTIONS}/hero/hero.css`]: '' }), ['component styles', undefined, 0]);
    assert.equal((await saving({ 'src/b.md': null }))[2], 1);
  });
});

describe('section validation', () => {
  const validation = {
    required: ['sectionType', 'text.title'],
    properties: {
      version: { const: 2 },
      'fields.isAnimated': { type: 'boolean' },
      ctas: { type: 'array', items: { required: ['url'], properties: { style: { enum: ['primary', 'ghost'] } } } },
    },
  };
  const files = {
    ...component(SECTIONS, 'hero', { manifest: { validation } }),
    'src/a.md': `---
sections:
  - sectionType: hero
    text: { title: Fine }
    fields:
      isAnimated: false
    ctas:
  - version: 3
    sectionType: hero
    fields:
      isAnimated: "false"
    ctas:
      - { url: /, style: ghost }
      - style: primry
---`,
    'src/b.md': '---\nside:\n  - sectionType: heor\n---',
  };

  it('warns with page, line, section and a tip', async () => {
    const { warnings } = await build(files);
    assert.deepEqual(
      warnings.map(({ path, line, message }) => `${path}:${line} ${message}`),
      [
        'src/a.md:8 Section 1 (hero): text.title: is required.',
        'src/a.md:8 Section 1 (hero): version: expected 2, got 3.',
        'src/a.md:11 Section 1 (hero): fields.isAnimated: expected boolean, got string "false".\n' +
          'Tip: The string "false" counts as true in templates. Write the boolean false, without quotes.',
        'src/a.md:14 Section 1 (hero): ctas[1].url: is required.',
        'src/a.md:14 Section 1 (hero): ctas[1].style: "primry" is invalid. Must be one of: primary, ghost.\n' +
          'Tip: Did you mean "primary"?',
        'src/b.md:3 Section side[0] (heor): sectionType: there is no component "heor".\nTip: Did you mean "hero"?',
      ],
    );
  });

  it('fails when strict, stops at the first, or is off', async () => {
    const error = await failure(build(files, { validation: { strict: true } }));
    assert.equal(error.path, 'src/a.md');
    assert.match(error.reason, /text\.title.*primry.*src\/b\.md.*heor/s);
    const first = await failure(build(files, { validation: { strict: true, reportAllErrors: false } }));
    assert.equal(first.reason, 'Section 1 (hero): text.title: is required.');
    assert.equal((await build(files, { validation: { reportAllErrors: false } })).warnings.length, 1);
    assert.deepEqual((await build(files, { validation: { enabled: false, strict: true } })).warnings, []);
  });
});

describe('templates of components', () => {
  const site = () => bundled().pipe(data).pipe(layouts, { directory: 'lib/layouts' });
  const ENGINES = {
    hbs: {
      all: '{{renderSections sections}}',
      nested: '[{{renderSections section.inner}}]',
      include: '{{> highlight}}{{> search}}',
    },
    njk: {
      all: '{{ renderSections(sections) }}',
      nested: '[{{ renderSections(section.inner) }}]',
      include: '{% include "components/_partials/search/search.njk" %}',
    },
  };
  for (const [ending, { all, nested, include }] of Object.entries(ENGINES)) {
    const layout = `page.${ending}`;
    const files = {
      [`lib/layouts/${layout}`]: all,
      'lib/data/site.json': '{ "name": "Site" }',
      ...component(SECTIONS, 'hero', {
        hbs: 'wrong',
        njk: 'wrong',
        [ending]: '<p>{{section.text}} {{title}} {{data.site.name}}</p>',
      }),
      ...component(SECTIONS, 'group', { [ending]: nested }),
    };

    it(`${ending}: renders sections with the page's context, and skips disabled ones`, async () => {
      const hero = (text, isDisabled) => ({ sectionType: 'hero', text, isDisabled });
      const sections = [
        hero('<a>'),
        hero('off', true),
        { sectionType: 'group', inner: [hero('b')] },
        { sectionType: 'group' },
      ];
      const result = await new Project({ ...files, 'src/a.html': page({ layout, title: 'T', sections }) }).build(
        site(),
      );
      assert.equal(result.files['a.html'], '<p>&lt;a&gt; T Site</p>[<p>b T Site</p>][]');
    });

    it(`${ending}: reports an unknown sectionType with the nearest name`, async () => {
      const text = `---\nlayout: ${layout}\nsections:\n  - sectionType: hero\n  - sectionType: gruop\n---`;
      const error = await failure(new Project({ ...files, 'src/a.html': text }).build(site()));
      assert.deepEqual([error.path, error.line], ['src/a.html', 5]);
      assert.match(error.reason, /"gruop"\. Did you mean "group"/);
    });

    it(`${ending}: takes a component over a layout of its name, in that layout and in components`, async () => {
      const own = ending === 'hbs' ? '{{> badge}}' : '{% include "badge" %}';
      for (const layoutText of [own, all]) {
        const result = await new Project({
          [`lib/layouts/badge.${ending}`]: layoutText,
          ...component(PARTIALS, 'badge', { [ending]: 'component' }),
          ...component(SECTIONS, 'hero', { [ending]: own }),
          'src/a.html': page({ layout: 'badge', sections: layoutText === all ? [{ sectionType: 'hero' }] : [] }),
        }).build(site());
        assert.deepEqual([result.files['a.html'], styled(result)[0]], ['component', 'badge']);
      }
    });

    it(`${ending}: finds and bundles a shipped component, until the site has its own`, async () => {
      const project = new Project({ [`lib/layouts/${layout}`]: include, 'src/a.html': page({ layout }) });
      const builder = project.builder(site());
      const shipped = await builder.build();
      assert.match(shipped.files['a.html'], /<input/);
      assert.match(shipped.files['assets/main.js'], /\/\/ node_modules\/brocsmith\/components\/partials\/search\//);
      assert.ok(Object.keys(shipped.files).some((path) => /^assets\/search-worker-\w+\.js$/.test(path)));
      project.write(component(PARTIALS, 'search', { [ending]: 'own' }));
      const own = await builder.build();
      assert.match(own.files['a.html'], /own$/);
      assert.ok(styled(own).includes('search'));
      assert.deepEqual(Object.keys(own.files), ['a.html', 'assets/main.css', 'assets/main.js']);
    });
  }

  it('records reads for each page through the context pattern of Nunjucks macros', async () => {
    const project = new Project({
      'lib/layouts/page.njk': `{% from "render.njk" import renderSection %}{% set context = { data: data, urlPath: urlPath } %}
        {%- for section in sections %}{{ renderSection(section, context) }}{% endfor %}`,
      'lib/layouts/render.njk': `{% macro renderSection(section, context) %}{% set data = context.data %}
        {%- include "components/sections/" + section.sectionType + "/" + section.sectionType + ".njk" ignore missing %}{% endmacro %}`,
      ...component(SECTIONS, 'map', { njk: '{{ data.maps[section.source].zoom }}' }),
      'lib/data/maps/a.json': '{ "zoom": 1 }',
      'lib/data/maps/b.json': '{ "zoom": 2 }',
      'src/a.html': page({ layout: 'page', sections: [{ sectionType: 'map', source: 'a' }] }),
      'src/b.html': page({ layout: 'page', sections: [{ sectionType: 'map', source: 'b' }] }),
    });
    const builder = project.builder(site());
    await builder.build();
    project.write({ 'lib/data/maps/b.json': '{ "zoom": 33 }' });
    const result = await builder.build();
    assert.deepEqual([result.files['a.html'], result.files['b.html'], processed(result).layouts], ['1', '33', 1]);
  });
});
