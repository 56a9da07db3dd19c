/** `brocsmith/nodes`: every feature, and the types of its options. */

// These three need the inside of the engine, so it defines them. They are here too, with the other features.
export {
  branch,
  type MetalsmithNodeOptions,
  type MetalsmithOptions,
  metalsmith,
  type ToMetalsmithOptions,
  toMetalsmith,
} from 'brocsmith';
export { type BookOptions, book, type SidebarItem } from './book/index.js';
export { bundledComponents } from './bundled-components/index.js';
export type { BundledComponentsOptions, LayersOptions, ValidationOptions } from './bundled-components/options.js';
export { type CardsOptions, cards } from './cards/index.js';
export { type CheckLinksOptions, checkLinks } from './check-links/index.js';
export { type CollectionOptions, type CollectionsOptions, collections } from './collections/index.js';
export { type DataOptions, data } from './data/index.js';
export { type DraftsOptions, drafts } from './drafts/index.js';
export { type EditHtmlOptions, editHtml, type HtmlEditor } from './edit-html.js';
export { type ElevateOptions, elevate } from './elevate.js';
export { type ExcerptsOptions, excerpts } from './excerpts.js';
export { type FeedOptions, feed } from './feed/index.js';
export { type FileMetadataRule, fileMetadata } from './file-metadata.js';
export { type FingerprintOptions, fingerprint } from './fingerprint/index.js';
export { type FrontMatterOptions, frontMatter } from './front-matter/index.js';
export { type FunnelOptions, funnel } from './funnel.js';
export { type GzipOptions, gzip } from './gzip/index.js';
export { type HostingOptions, hosting } from './hosting/index.js';
export { type I18nOptions, i18n } from './i18n/index.js';
export { ignore } from './ignore.js';
export { type ImagesOptions, images } from './images/index.js';
export { type InPlaceOptions, inPlace } from './in-place.js';
export { type InferOptions, infer } from './infer/index.js';
export { type LayoutsOptions, layouts } from './layouts.js';
export { type LinksOptions, links } from './links.js';
export { type LlmsOptions, llms } from './llms/index.js';
export { markdown } from './markdown/index.js';
export type { HighlightOptions, MarkdownOptions } from './markdown/options.js';
export { type MenuOptions, menu } from './menu/index.js';
export { metadata } from './metadata.js';
export { type MinifyHtmlOptions, minifyHtml } from './minify-html/index.js';
export { type MoreOptions, more } from './more.js';
export { type OneReplaceAction, type OneReplaceOptions, oneReplace } from './one-replace/index.js';
export { type PagesFromDataOptions, pagesFromData } from './pages-from-data.js';
export { type PaginateOptions, paginate } from './paginate/index.js';
export { type Linkset, type PermalinksOptions, permalinks, type SlugOptions } from './permalinks/index.js';
export { promoteIndex } from './promote-index.js';
export { type RedirectsOptions, redirects } from './redirects.js';
export { type RegexReplaceOptions, regexReplace } from './regex-replace/index.js';
export { type RelatedOptions, related } from './related.js';
export { type RemoteOptions, remote } from './remote/index.js';
export { type RepositoryOptions, repository } from './repository.js';
export { type RobotsOptions, type RobotsRule, robots } from './robots.js';
export { type RunOptions, run } from './run.js';
export { type SanityOptions, sanity } from './sanity/index.js';
export type { SanitySerializers } from './sanity/serializers.js';
export { type ScriptsOptions, scripts } from './scripts/index.js';
export { type SearchFuseOptions, type SearchOptions, search } from './search/index.js';
export { type SeoOptions, seo } from './seo/index.js';
export type { LanguageOption } from './shared/languages/settings.js';
export type { ExternalLinks } from './shared/links/hosts.js';
export type { TemplateOptions } from './shared/templates/options.js';
export { type SitemapOptions, sitemap } from './sitemap/index.js';
export { type StylesOptions, styles } from './styles/index.js';
export type { PostcssOptions, PostcssPlugin, Targets } from './styles/options.js';
export { substitute } from './substitute/index.js';
export type { SubstituteOptions } from './substitute/options.js';
export { type TagsOptions, tags } from './tags/index.js';
export { type TailwindOptions, tailwind } from './tailwind/index.js';
export { type TocItem, type TocOptions, toc } from './toc/index.js';
export { type ValidateOptions, validate } from './validate.js';
