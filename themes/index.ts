export { type BlogOptions, blog } from './blog.js';
export { type DocsOptions, docs } from './docs.js';
export type { Language, MenuItem, Stage, Stages, ThemeOptions } from './options.js';
export { hasPeer } from './package.js';
