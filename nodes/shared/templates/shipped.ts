import { fileURLToPath } from 'node:url';

/** The components that come with brocsmith, in partials/ and sections/. They lie beside build/, as they are not compiled. */
export const SHIPPED: string = fileURLToPath(new URL('../../../../components', import.meta.url));
