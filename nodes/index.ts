// These three need the inside of the engine, so it defines them. They are here too, with the other features.
export {
  branch,
  type MetalsmithNodeOptions,
  type MetalsmithOptions,
  metalsmith,
  type ToMetalsmithOptions,
  toMetalsmith,
} from 'brocsmith';
export { type CollectionOptions, type CollectionsOptions, collections } from './collections/index.js';
export { bundledComponents } from './components/index.js';
export type { BundledComponentsOptions, LayersOptions, ValidationOptions } from './components/options.js';
export { type PagesFromDataOptions, pagesFromData } from './data/pages.js';
export { type DataOptions, data } from './data.js';
export { type DraftsOptions, drafts } from './drafts.js';
export { type ExcerptsOptions, excerpts } from './excerpts/excerpts.js';
export { type MoreOptions, more } from './excerpts/more.js';
export { type FeedOptions, feed } from './feed/index.js';
export { type ElevateOptions, elevate } from './files/elevate.js';
export { type FileMetadataRule, fileMetadata } from './files/file-metadata.js';
export { type FunnelOptions, funnel } from './files/funnel.js';
export { ignore } from './files/ignore.js';
export { promoteIndex } from './files/promote-index.js';
export { type FingerprintOptions, fingerprint } from './fingerprint/index.js';
export { type FrontMatterOptions, frontMatter } from './front-matter/index.js';
export { type GzipOptions, gzip } from './gzip/index.js';
export { type I18nOptions, i18n } from './i18n/index.js';
export type { LanguageOption } from './i18n/settings.js';
export { type InPlaceOptions, inPlace } from './in-place.js';
export { type InferOptions, infer } from './infer/index.js';
export { type LayoutsOptions, layouts } from './layouts.js';
export { type CheckLinksOptions, checkLinks } from './links/check-links.js';
export type { ExternalLinks } from './links/hosts.js';
export { type LinksOptions, links } from './links/links.js';
export { type PaginateOptions, paginate } from './listings/paginate.js';
export { type TagsOptions, tags } from './listings/tags.js';
export { type HighlightOptions, type MarkdownOptions, markdown } from './markdown/index.js';
export { type MenuOptions, menu } from './menu/index.js';
export { metadata } from './metadata.js';
export { type MinifyHtmlOptions, minifyHtml } from './minify-html/index.js';
export { type PermalinksOptions, permalinks } from './permalinks.js';
export { type RedirectsOptions, redirects } from './redirects.js';
export { type OneReplaceAction, type OneReplaceOptions, oneReplace } from './replacing/one-replace/index.js';
export { type RegexReplaceOptions, regexReplace } from './replacing/regex-replace/index.js';
export { substitute } from './replacing/substitute/index.js';
export type { SubstituteOptions } from './replacing/substitute/options.js';
export { type RobotsOptions, type RobotsRule, robots } from './robots.js';
export { type SanityOptions, sanity } from './sanity/index.js';
export type { SanitySerializers } from './sanity/serializers.js';
export { type ScriptsOptions, scripts } from './scripts/index.js';
export { type SearchFuseOptions, type SearchOptions, search } from './search/index.js';
export { type SeoOptions, seo } from './seo/index.js';
export { type SitemapOptions, sitemap } from './sitemap.js';
export { type StylesOptions, styles } from './styles/index.js';
export type { PostcssOptions, PostcssPlugin, Targets } from './styles/options.js';
export type { TemplateOptions } from './templates/options.js';
export { type ValidateOptions, validate } from './validate.js';
