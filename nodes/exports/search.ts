export { type SearchFuseOptions, type SearchOptions, search } from '../search/index.js';
