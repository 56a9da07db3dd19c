export { branch } from 'brocsmith';
export { type CollectionOptions, type CollectionsOptions, collections } from './collections/index.js';
export { type DraftsOptions, drafts } from './drafts.js';
export { type FrontMatterOptions, frontMatter } from './front-matter.js';
export { type LayoutsOptions, layouts } from './layouts.js';
export { type MarkdownOptions, markdown } from './markdown/index.js';
export { metadata } from './metadata.js';
export { type PermalinksOptions, permalinks } from './permalinks.js';
