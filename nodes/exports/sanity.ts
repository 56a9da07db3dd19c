export { type SanityOptions, sanity } from '../sanity/index.js';
export type { SanitySerializers } from '../sanity/serializers.js';
