export { type InPlaceOptions, inPlace } from '../in-place.js';
export type { HighlightOptions } from '../markdown/index.js';
export { type OneReplaceAction, type OneReplaceOptions, oneReplace } from '../replacing/one-replace/index.js';
export { type RegexReplaceOptions, regexReplace } from '../replacing/regex-replace/index.js';
export { substitute } from '../replacing/substitute/index.js';
export type { SubstituteOptions } from '../replacing/substitute/options.js';
export type { TemplateOptions } from '../templates/options.js';
