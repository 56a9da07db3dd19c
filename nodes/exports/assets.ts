export { type DataOptions, data } from '../data.js';
