import { cleanUp } from './project.js';

export const mochaHooks = { afterEach: cleanUp };
