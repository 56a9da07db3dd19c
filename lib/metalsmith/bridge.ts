/**
 * Runs Metalsmith's plugins among our nodes, and our nodes among its plugins, so that a site can move one plugin at a time.
 *
 * The plugins run on a real Metalsmith, since they use all of its interface. They change shared objects in place, read any file
 * and write to the destination, none of which a node may do. So each run gets copies of the tree (`files-in.ts`), an isolated
 * instance (`isolate.ts`) and a temporary destination, and what it leaves becomes a tree again (`files-out.ts`). `node.ts` makes
 * that node, and `guest.ts` is the other direction. This file makes an instance an input anywhere.
 */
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
