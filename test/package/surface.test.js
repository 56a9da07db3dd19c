// Everything that users can name. A release promises all of it, so a change here is a change of the public interface.
// The lists of a released version never change. New names go into `ADDED`.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as engine from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fs from 'fs-extra';
import { COMMANDS, COMMON_FLAGS } from '../../build/lib/cli/commands.js';
import { BUILT_IN } from '../../build/nodes/shared/templates/helpers/index.js';
import { failure, Project, ROOT } from '../support/project.js';

const ENGINE_0_1 = {
  values: `BuildError branch buildTree checkOptions createBuilder default didYouMean linkTo matcher merge metal
    metalsmith refuse serve source toMetalsmith urlOf`,
  types: `BroccoliNode BuildErrorOptions BuildOptions BuildResult Builder Callback Changes Context Data File
    FileCallback FileChange FileResult FileTask Files Input MergeOptions MetalOptions MetalsmithInstance
    MetalsmithNodeOptions MetalsmithOptions MetalsmithPlugin MetalsmithPlugins Node NodeReport OptionType OptionTypes
    Page Pattern Place ServeOptions ServedBuild Server SourceOptions TaskFunction ToMetalsmithOptions TreeReader
    Warning`,
};

const NODES_0_1 = {
  values: `branch bundledComponents checkLinks collections data drafts elevate excerpts feed fileMetadata fingerprint
    frontMatter funnel gzip i18n ignore inPlace layouts links markdown menu metadata metalsmith more oneReplace paginate
    permalinks promoteIndex redirects regexReplace sanity scripts search sitemap styles substitute tags toMetalsmith
    validate`,
  types: `BundledComponentsOptions CheckLinksOptions CollectionOptions CollectionsOptions DataOptions DraftsOptions
    ElevateOptions ExcerptsOptions FeedOptions FileMetadataRule FingerprintOptions FrontMatterOptions FunnelOptions
    GzipOptions HighlightOptions I18nOptions InPlaceOptions LanguageOption LayersOptions LayoutsOptions LinksOptions
    MarkdownOptions MenuOptions MetalsmithNodeOptions MetalsmithOptions MoreOptions OneReplaceAction OneReplaceOptions
    PaginateOptions PermalinksOptions PostcssOptions PostcssPlugin RedirectsOptions RegexReplaceOptions SanityOptions
    SanitySerializers ScriptsOptions SearchFuseOptions SearchOptions SitemapOptions StylesOptions SubstituteOptions
    TagsOptions Targets TemplateOptions ToMetalsmithOptions ValidateOptions ValidationOptions`,
};

const BUILD = 'cwd outputPath cacheDir signal';
const TEMPLATE = 'engine engineOptions helpers filters locals maxDepth';
const SERIES = 'perPage pagePath maxPageLinks';
const ACTION = 'type priority enabled fileFilter';
const YAML = 'maxAliases maxNesting';

/** A name alone is called as `name(input, options)`. In any other call, `$` stands for the options. */
const OPTIONS_0_1 = {
  buildTree: BUILD,
  createBuilder: BUILD,
  serve: `${BUILD} port host watch ssl onBuild`,
  source: 'ignore optional',
  'merge([], $)': 'overwrite',
  'metal([], () => {}, $)': 'name uses cacheKey volatile pollInterval',
  'metalsmith([], [], $)': 'name reads cacheKey keep source metadata env frontmatter',
  'toMetalsmith((pages) => pages, $)': 'cacheDir',

  bundledComponents: `layoutsPath basePath sectionsPath mainCSSEntry mainJSEntry cssDest jsDest minifyOutput sourceMap
    targets postcss validation layers`,
  'bundledComponents([], { layers: $ })': 'enabled order overridesPath',
  'bundledComponents([], { validation: $ })': 'enabled strict reportAllErrors',
  checkLinks: 'strict pattern ignore',
  'collections([], { posts: $ })': 'pattern sortBy reverse filterBy limit metadata refer perLanguage',
  data: `directory ${YAML}`,
  drafts: 'include',
  elevate: 'pattern depth',
  excerpts: 'pattern',
  feed: 'collection destination limit format title description content perLanguage',
  'fileMetadata([], [$])': 'pattern metadata preserve',
  fingerprint: 'pattern',
  frontMatter: `pattern maxPageSize maxFrontMatterSize ${YAML}`,
  funnel: 'srcDir include exclude rename destDir',
  gzip: 'pattern gzip brotli overwrite',
  'gzip([], { gzip: $ })': 'level',
  'gzip([], { brotli: $ })': 'quality',
  i18n: 'available defaultLang fallbackUrl pattern reportMissing fillMissing',
  inPlace: `pattern directory maxPageSize ${TEMPLATE}`,
  layouts: `directory pattern default ${TEMPLATE}`,
  links: 'pattern beforeLayouts',
  markdown: `pattern headingIds highlight templateTags maxPageSize extensions
    async breaks gfm pedantic silent hooks renderer tokenizer walkTokens`,
  'markdown([], { highlight: $ })': 'theme themes defaultColor aliases transformers',
  menu: 'pattern depth key perLanguage',
  more: 'pattern marker key',
  oneReplace: 'actions enabled consoleLog timeout',
  "oneReplace([], { actions: [{ type: 'file', ...$ }] })": `${ACTION} keyRegex ignoreMissing removeFile maxSize`,
  "oneReplace([], { actions: [{ type: 'var', ...$ }] })": `${ACTION} keyRegex ignoreMissing varValues`,
  "oneReplace([], { actions: [{ type: 'replace', ...$ }] })": `${ACTION} replacePatterns`,
  "oneReplace([], { actions: [{ type: 'build', ...$ }] })": `${ACTION} tag outerBody innerBody`,
  paginate: `collection path layout ${SERIES}`,
  permalinks: 'match pattern date',
  promoteIndex: '',
  redirects: 'key',
  regexReplace: 'subs options pattern timeout',
  'regexReplace([], { subs: [], options: $ })': 'caseSensitive matchCase isolatedWord bypass',
  'regexReplace([], { subs: [$] })': 'search replace options',
  "regexReplace([], { subs: [{ search: 'a', replace: 'b', options: $ }] })": 'caseSensitive matchCase isolatedWord',
  "sanity({ projectId: 'a', dataset: 'b', serializers: $ })": 'types marks styles',
  'sanity($)': `projectId dataset token apiVersion query params serializers pollInterval perRequest allowEmpty
    perspective useCdn apiHost useProjectHostname timeout maxRetries retryDelay proxy headers requestTagPrefix client`,
  scripts: `entries destDir minify sourceMap
    alias assetNames banner bundle charset chunkNames conditions define drop dropLabels external footer format
    globalName ignoreAnnotations inject jsx jsxDev jsxFactory jsxFragment jsxImportSource jsxSideEffects keepNames
    legalComments lineLimit loader logOverride mainFields mangleCache mangleProps mangleQuoted minifyIdentifiers
    minifySyntax minifyWhitespace nodePaths packages platform plugins preserveSymlinks publicPath pure reserveProps
    resolveExtensions sourceRoot sourcesContent splitting supported target treeShaking tsconfig tsconfigRaw`,
  search: 'pattern ignore indexPath excludeSelectors contentFields fuseOptions perLanguage',
  sitemap: 'pattern destination perFile',
  styles: 'entries destDir minify targets sourceMap postcss',
  'styles([], { postcss: $ })': 'enabled plugins options',
  substitute: 'substitutes pattern timeout',
  'substitute([], { substitutes: [$] })': 'pattern flags substitute store unreset',
  "substitute([], { substitutes: [{ pattern: 'a', store: $ }] })": 'variable_name substitute key unique lower',
  tags: `key path layout indexLayout pattern sortBy reverse perLanguage ${SERIES}`,
  validate: 'schema pattern',
};
const WITHOUT_OPTIONS_0_1 =
  'BuildError branch checkOptions default didYouMean ignore linkTo matcher metadata refuse urlOf';

const FLAGS_0_1 = {
  all: '--cwd= --brocfile-path= --environment/-e= --prod --dev --no-cache --verbose --help/-h --version/-v',
  'build [target]': '--output-path/-o= --watch/-w',
  serve: '--port/-p= --host= --no-watch --ssl --ssl-key= --ssl-cert=',
  'explain <path>': '',
  graph: '--format=',
  'init [dir]': '',
  'add <component>': '--from= --force',
};

const READER = 'files meta data bytes isText origin list page';
const MEMBERS_0_1 = {
  ctx: `${READER} inputs cwd signal write move each warn readFile dependOn resource`,
  input: READER,
  file: 'path source origin isText size text bytes meta',
  page: 'url urlPath path file contents',
  result: 'files meta data warnings changes nodes bytes',
  node: 'name ran ms processed reused',
  helpers: `absoluteUrl and dump eq formatDate getSelections gt gte hreflang includes json keys languageLinks limit
    localizeUrl lt lte markdown mdToHTML ne not or renderSections slug stripLocalePrefix t`,
};

/** What 0.2 adds to each list above. */
const ADDED = {
  engine: {
    values:
      'feature isSelfContained isZoneless onPurpose option plainCopy readOnly redirectRules rewrite zoneless middleware watch',
    types: `Middleware MiddlewareOptions WatchedBuild Watching WatchOptions
      Emitted GatherCallback GatheredFile GatherFunction GatherResult LazyWork Maker Option OptionsOf Redirect RewriteCallback
      RewriteOptions UserFunction Writes`,
  },
  nodes: {
    values: `book images infer minifyHtml pagesFromData remote repository robots seo tailwind toc
      cards editHtml hosting llms related run`,
    types: `CardsOptions EditHtmlOptions HtmlEditor RunOptions HostingOptions LlmsOptions RelatedOptions
      BookOptions ExternalLinks ImagesOptions InferOptions Linkset MinifyHtmlOptions PagesFromDataOptions
      RemoteOptions RepositoryOptions RobotsOptions RobotsRule SeoOptions SidebarItem SlugOptions TailwindOptions TocItem
      TocOptions`,
  },
  options: {
    serve: 'allowedHosts poll',
    watch: `${BUILD} poll onBuild`,
    middleware: `${BUILD} poll onBuild allowedHosts watch`,
    source: 'encoding keep dotfiles',
    'metal([], () => {}, $)': 'calls makers foresees needs lazy writes',
    'metal([], () => {}, { lazy: $ })': 'pattern text meta store',
    'metal([], () => {}, { writes: $ })': 'adds changes',
    'rewrite([], () => {}, $)': 'pattern store name uses cacheKey calls foresees needs',

    book: 'pattern summary includes dialects',
    bundledComponents: 'pagesInclude',
    cards: 'pattern background color accent fonts',
    checkLinks: 'duplicateIds',
    'collections([], { posts: $ })': 'sort filter',
    data: 'keys spread',
    drafts: 'future',
    'editHtml([], () => {}, $)': 'pattern',
    feed: 'images',
    frontMatter: 'fileKeys',
    'gzip([], { gzip: $ })': 'memLevel windowBits strategy chunkSize flush',
    hosting: 'host',
    images: 'pattern widths formats quality sizes keepOriginals',
    infer: 'pattern title date index git',
    links: 'external hostnames',
    'links([], { external: $ })': 'rel target',
    llms: 'pattern excludeSelectors',
    markdown: 'footnotes alerts accessible labels warnUnrendered shortcodes math diagrams maxNesting',
    'markdown([], { labels: $ })':
      'note tip important warning caution info danger details tab footnote footnotes backToText taskDone taskOpen',
    menu: 'metadataKey navExcludePatterns rootPath usePermalinks',
    minifyHtml: 'pattern keepSpace',
    pagesFromData: 'from path layout body',
    permalinks: 'slug relative linksets duplicates style directoryIndex trailingSlash',
    'permalinks([], { date: $ })': 'format locale',
    'permalinks([], { linksets: [$] })': 'match pattern date slug relative',
    'permalinks([], { slug: $ })': 'replacement remove lower strict locale trim extend',
    "remote('https://example.com/a.json', $)": 'path headers maxAge pollInterval timeout maxSize',
    related: 'key limit pattern',
    repository: 'url edit pattern',
    robots: 'disallow allow agents sitemap',
    run: 'pattern command args extension',
    search: 'shards indexLevels filters',
    seo: 'pattern jsonLd',
    sitemap: 'changefreq priority lastmod',
    tailwind: 'content entries destDir minify targets sourceMap postcss',
    toc: 'pattern levels anchors renumber',
  },
  withoutOptions: 'feature isSelfContained isZoneless onPurpose option plainCopy readOnly redirectRules zoneless',
  flags: {
    'build [target]': '--poll= --strict',
    serve: '--allowed-host= --poll=',
    all: '--theme= --source= --url=',
    'init [dir]': '--template= --deploy=',
    'eject [path]': '',
  },
  members: {
    input: 'having startedAs',
    ctx: 'cacheDir ownFolders gather having startedAs memo call import env hasPassed',
    file: 'laterKey',
    helpers: 'readingTime',
  },
};

const joined = (released, added) =>
  Object.fromEntries(
    Object.keys({ ...released, ...added }).map((key) => [key, `${released[key] ?? ''} ${added[key] ?? ''}`]),
  );
const ENGINE = joined(ENGINE_0_1, ADDED.engine);
const NODES = joined(NODES_0_1, ADDED.nodes);
const OPTIONS = joined(OPTIONS_0_1, ADDED.options);
const WITHOUT_OPTIONS = `${WITHOUT_OPTIONS_0_1} ${ADDED.withoutOptions}`;
const FLAGS = joined(FLAGS_0_1, ADDED.flags);
const MEMBERS = joined(MEMBERS_0_1, ADDED.members);

const words = (text) => (text.match(/[^\s,]+/g) ?? []).sort();
const exported = { ...engine, ...nodes };
const nameIn = (call) => /^\w+/.exec(call)[0];
const codeFor = (call, options) =>
  (call.includes('$') ? call : `${call}('src', $)`).replace('...$', options.slice(1, -1)).replace('$', options);

describe('the public surface', () => {
  for (const [entry, folder, module, { values, types }] of [
    ['brocsmith', 'lib', engine, ENGINE],
    ['brocsmith/nodes', 'nodes', nodes, NODES],
  ]) {
    it(`has these exports in ${entry}`, () => {
      assert.deepEqual(Object.keys(module), words(values));
      const declarations = fs
        .readFileSync(join(ROOT, 'build', folder, 'index.d.ts'), 'utf8')
        .replace(/^export declare const (\w+):.*$/gm, 'export { $1 };');
      assert.doesNotMatch(declarations, /^export (?!(type )?\{)/m, 'Every export is listed by name.');
      const declared = [...declarations.matchAll(/\{(.*?)\}/gs)].map(([, list]) =>
        list.replace(/\btype |\w+ as /g, ''),
      );
      assert.deepEqual(words(declared.join()), words(`${values} ${types}`));
    });
  }

  it('has these options', async () => {
    for (const [call, names] of Object.entries(OPTIONS)) {
      // A name that is near none of the right ones gets them all listed.
      const run = new Function(nameIn(call), `return ${codeFor(call, '{ qqqqqqqqqqqqqqqq: 1 }')}`);
      const { reason } = await failure((async () => run(exported[nameIn(call)]))());
      const [, listed = ''] = /no option "q+"\.(?: The options are (.*)\.)?$/.exec(reason) ?? assert.fail(reason);
      assert.deepEqual({ [call]: words(listed) }, { [call]: words(names) });
    }
    const covered = new Set([...Object.keys(OPTIONS).map(nameIn), ...words(WITHOUT_OPTIONS)]);
    assert.deepEqual([...covered].sort(), Object.keys(exported).sort());
  });

  it('makes a wrong option a type error', async () => {
    const calls = Object.keys(OPTIONS).map((call) => codeFor(call, '{ unheardOf: 1 }'));
    const piped = Object.keys(OPTIONS).filter((call) => call in nodes);
    calls.push(...piped.map((name) => `source('src').pipe(${name}, { unheardOf: 1 })`));
    const imports = [
      `import { ${Object.keys(engine).filter((name) => !(name in nodes) && name !== 'default')} } from 'brocsmith';`,
      `import { ${Object.keys(nodes)} } from 'brocsmith/nodes';`,
    ];
    const compilerOptions = { strict: true, noEmit: true, module: 'preserve', types: [], skipLibCheck: true };
    const project = new Project({
      'calls.ts': [imports.join(' '), ...calls].join('\n'),
      'tsconfig.json': JSON.stringify({ compilerOptions, files: ['calls.ts'] }),
    });
    fs.ensureSymlinkSync(ROOT, project.path('node_modules/brocsmith'), 'junction');
    const { stdout } = await project.node([join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc')]);
    const errors = stdout.split(/^(?=calls\.ts)/m);
    // promoteIndex has no options, so its error is about the value.
    const isRefused = (line) =>
      errors.some((error) => error.startsWith(`calls.ts(${line},`) && /'unheardOf'|type 'never'/.test(error));
    assert.deepEqual(
      calls.filter((_, index) => !isRefused(index + 2)),
      [],
    );
  });

  it('has these members in what a node, a program and a template are given', async () => {
    const given = { helpers: Object.keys(BUILT_IN) };
    const look = (_files, ctx) =>
      ctx.each('**', (file) => {
        const getters = Object.getOwnPropertyNames(Object.getPrototypeOf(file)).filter((key) => key !== 'constructor');
        given.file = [...new Set([...Object.keys(file), ...getters])];
        for (const [name, value] of Object.entries({ ctx, input: ctx.inputs.other, page: ctx.page(file.path) }))
          given[name] = Object.keys(value);
      });
    const pages = engine.metal([], () => ({ 'a.txt': '' }));
    const result = await engine.buildTree(engine.metal(pages, look, { uses: { other: [] } }));
    Object.assign(given, { result: Object.getOwnPropertyNames(result), node: Object.keys(result.nodes[0]) });
    for (const [name, members] of Object.entries(MEMBERS)) assert.deepEqual(given[name].sort(), words(members), name);
  });

  it('has these commands and flags', () => {
    const shown = (flags) =>
      Object.entries(flags)
        .map(([name, { short, value }]) => `--${name}${short ? `/-${short}` : ''}${value ? '=' : ''}`)
        .join(' ');
    const commands = Object.entries(COMMANDS).map(([name, { takes, flags }]) => [
      `${name} ${takes}`.trim(),
      shown(flags),
    ]);
    const sorted = (lists) => Object.fromEntries(lists.map(([name, flags]) => [name, words(flags)]));
    assert.deepEqual(sorted([['all', shown(COMMON_FLAGS)], ...commands]), sorted(Object.entries(FLAGS)));
  });
});
