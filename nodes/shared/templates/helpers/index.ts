import type { Helper } from '../engine.js';
import * as comparison from './comparison.js';
import * as data from './data.js';
import * as formatting from './formatting.js';
import * as languages from './languages.js';
import * as reading from './reading-time.js';
import * as sections from './sections.js';

/** The helpers that every engine gets. Each export of a module here is one. */
export const BUILT_IN: Readonly<Record<string, Helper>> = {
  ...comparison,
  ...formatting,
  ...data,
  ...reading,
  ...sections,
  ...languages,
};
