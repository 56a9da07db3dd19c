/** Describes our nodes to Broccoli's builder, as one of its plugins. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { GraphNode } from '../graph/node.js';
import { isWithin } from '../tree/path.js';
import { pluginBehind } from './adopt.js';
import type { Guest } from './guest.js';
import type { Folders, TransformInfo } from './protocol.js';

/** The folder that Broccoli should watch for a source. It takes only folders that exist. */
function watchable(path: string, cwd: string): string[] {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const parent = resolve(path, '..');
  // The project folder holds the output, so if it were watched, each build would start the next.
  return isWithin(parent, cwd) ? [] : watchable(parent, cwd);
}

/** To Broccoli, `root` and all our nodes behind it are one plugin, whose inputs are the plugins and folders they use. */
export function asPlugin(root: GraphNode): TransformInfo {
  const cwd = process.cwd();
  const borders: GraphNode[] = [];
  const sources = new Set<string>();
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (pluginBehind(node)) borders.push(node);
    else if (node.recipe.kind === 'source') sources.add(resolve(cwd, node.recipe.path));
    else for (const input of node.inputs) nodes.add(input);
  }
  let folders: Folders;
  let guest: Guest | undefined;
  const build = async (): Promise<void> => {
    guest ??= new (await import('./guest.js')).Guest(root, borders, folders, cwd);
    await guest.build();
  };
  return {
    nodeType: 'transform',
    name: root.name,
    annotation: null,
    get instantiationStack() {
      return `    at ${root.site.show(cwd) ?? 'brocsmith'}`;
    },
    inputNodes: [...borders.map(pluginBehind), ...new Set([...sources].flatMap((path) => watchable(path, cwd)))],
    persistentOutput: true,
    needsCache: false,
    // Our builder knows better what has changed, also among files that Broccoli does not watch.
    volatile: true,
    trackInputChanges: false,
    setup(_features, given) {
      folders = given;
      // The `this.input` of the next plugin looks for it here.
      Object.defineProperty(root, 'outputPath', { value: given.outputPath, configurable: true });
    },
    getCallbackObject: () => ({ build }),
  };
}
