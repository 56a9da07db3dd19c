export { type PermalinksOptions, permalinks } from './permalinks/index.js';
