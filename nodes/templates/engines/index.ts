import type { EngineMaker } from '../engine.js';
import type { EngineName } from '../registry.js';
import handlebars from './handlebars.js';
import nunjucks from './nunjucks/index.js';

export { BUILT_IN } from '../helpers/index.js';

/** An engine loads its library when it is made, and no sooner. */
export const MAKERS: Readonly<Record<EngineName, EngineMaker>> = { handlebars, nunjucks };
