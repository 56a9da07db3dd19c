/** Makes a Metalsmith instance an input anywhere. */
import { bridges } from '../graph/foreign.js';
import { isMetalsmith, type MetalsmithInstance, type Smith } from './instance.js';
import { adoptInstance } from './node.js';

declare module '../graph/foreign.js' {
  interface ForeignInputs {
    metalsmith: MetalsmithInstance;
  }
}

// First, since an instance has a `read` method, as the oldest Broccoli plugins have.
bridges.unshift({ takes: isMetalsmith, toNode: (value) => adoptInstance(value as Smith) });
