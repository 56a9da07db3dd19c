import { cleanUp } from './project.js';

// Tests stay on loopback. With this variable, each of the many processes that they start would first parse certificates.
delete process.env.NODE_EXTRA_CA_CERTS;

export const mochaHooks = { afterEach: cleanUp };
