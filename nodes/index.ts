import { feature } from 'brocsmith';
import * as defined from './features.js';

// These three need the inside of the engine, so it defines them. They are here too, with the other features.
export {
  branch,
  type MetalsmithNodeOptions,
  type MetalsmithOptions,
  metalsmith,
  type ToMetalsmithOptions,
  toMetalsmith,
} from 'brocsmith';
export type * from './features.js';

// `feature` makes the options of each a value and part of its key, so that no node can forget one.
export const book: typeof defined.book = feature(defined.book);
export const bundledComponents: typeof defined.bundledComponents = feature(defined.bundledComponents);
export const cards: typeof defined.cards = feature(defined.cards);
export const checkLinks: typeof defined.checkLinks = feature(defined.checkLinks);
export const collections: typeof defined.collections = feature(defined.collections);
export const data: typeof defined.data = feature(defined.data);
export const drafts: typeof defined.drafts = feature(defined.drafts);
export const editHtml: typeof defined.editHtml = feature(defined.editHtml);
export const elevate: typeof defined.elevate = feature(defined.elevate);
export const excerpts: typeof defined.excerpts = feature(defined.excerpts);
export const feed: typeof defined.feed = feature(defined.feed);
export const fileMetadata: typeof defined.fileMetadata = feature(defined.fileMetadata);
export const fingerprint: typeof defined.fingerprint = feature(defined.fingerprint);
export const frontMatter: typeof defined.frontMatter = feature(defined.frontMatter);
export const funnel: typeof defined.funnel = feature(defined.funnel);
export const gzip: typeof defined.gzip = feature(defined.gzip);
export const hosting: typeof defined.hosting = feature(defined.hosting);
export const i18n: typeof defined.i18n = feature(defined.i18n);
export const ignore: typeof defined.ignore = feature(defined.ignore);
export const images: typeof defined.images = feature(defined.images);
export const inPlace: typeof defined.inPlace = feature(defined.inPlace);
export const infer: typeof defined.infer = feature(defined.infer);
export const layouts: typeof defined.layouts = feature(defined.layouts);
export const links: typeof defined.links = feature(defined.links);
export const llms: typeof defined.llms = feature(defined.llms);
export const markdown: typeof defined.markdown = feature(defined.markdown);
export const menu: typeof defined.menu = feature(defined.menu);
export const metadata: typeof defined.metadata = feature(defined.metadata);
export const minifyHtml: typeof defined.minifyHtml = feature(defined.minifyHtml);
export const more: typeof defined.more = feature(defined.more);
export const oneReplace: typeof defined.oneReplace = feature(defined.oneReplace);
export const pagesFromData: typeof defined.pagesFromData = feature(defined.pagesFromData);
export const paginate: typeof defined.paginate = feature(defined.paginate);
export const permalinks: typeof defined.permalinks = feature(defined.permalinks);
export const promoteIndex: typeof defined.promoteIndex = feature(defined.promoteIndex);
export const redirects: typeof defined.redirects = feature(defined.redirects);
export const regexReplace: typeof defined.regexReplace = feature(defined.regexReplace);
export const related: typeof defined.related = feature(defined.related);
export const remote: typeof defined.remote = feature(defined.remote);
export const repository: typeof defined.repository = feature(defined.repository);
export const robots: typeof defined.robots = feature(defined.robots);
export const run: typeof defined.run = feature(defined.run);
export const sanity: typeof defined.sanity = feature(defined.sanity);
export const scripts: typeof defined.scripts = feature(defined.scripts);
export const search: typeof defined.search = feature(defined.search);
export const seo: typeof defined.seo = feature(defined.seo);
export const sitemap: typeof defined.sitemap = feature(defined.sitemap);
export const styles: typeof defined.styles = feature(defined.styles);
export const substitute: typeof defined.substitute = feature(defined.substitute);
export const tags: typeof defined.tags = feature(defined.tags);
export const tailwind: typeof defined.tailwind = feature(defined.tailwind);
export const toc: typeof defined.toc = feature(defined.toc);
export const validate: typeof defined.validate = feature(defined.validate);
