export type { PostcssOptions, PostcssPlugin, Targets } from '../assets/options.js';
export { bundledComponents } from '../components/index.js';
export type { BundledComponentsOptions, LayersOptions, ValidationOptions } from '../components/options.js';
export { type DataOptions, data } from '../data.js';
export { type FingerprintOptions, fingerprint } from '../fingerprint/index.js';
export { type ScriptsOptions, scripts } from '../scripts.js';
export { type StylesOptions, styles } from '../styles.js';
