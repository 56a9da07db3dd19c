/**
 * Makes a Broccoli plugin an input anywhere, and every node a Broccoli plugin, so that a project can move one plugin at a time.
 *
 * Broccoli's nodes pass folders on disk, and ours pass trees in memory, so files are copied at each border between the two.
 * `adopt.ts` and `host.ts` run their plugins under our builder. `as-plugin.ts` and `guest.ts` run our nodes under theirs.
 * Importing this file registers the bridge with `graph/foreign.ts`, so the engine knows nothing of Broccoli.
 */
import { bridges } from '../graph/foreign.js';
import { GraphNode } from '../graph/node.js';
import { refuse } from '../graph/options.js';
import { adopt } from './adopt.js';
import { asPlugin } from './as-plugin.js';
import { type BroccoliNode, FEATURES, isBroccoliNode } from './protocol.js';

declare module '../graph/foreign.js' {
  interface ForeignInputs {
    broccoli: BroccoliNode;
  }
}

declare module '../graph/node.js' {
  interface Node<Meta, TreeData> extends BroccoliNode {}
  interface GraphNode extends BroccoliNode {}
}

function isLegacyPlugin(value: unknown): boolean {
  const { read, rebuild } = (value ?? {}) as Record<string, unknown>;
  return typeof read === 'function' || typeof rebuild === 'function';
}

bridges.push({
  takes: (value) => isBroccoliNode(value) || isLegacyPlugin(value),
  toNode: (value, user) =>
    isBroccoliNode(value)
      ? adopt(value, user)
      : refuse(user, 'This Broccoli plugin has the .read or .rebuild interface, which ended with Broccoli 1.0.'),
});

Object.defineProperties(GraphNode.prototype, {
  __broccoliFeatures__: { get: () => FEATURES },
  __broccoliGetInfo__: {
    writable: true,
    value(this: GraphNode) {
      return asPlugin(this);
    },
  },
});
