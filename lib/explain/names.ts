import { isAbsolute } from 'node:path';
import type { GraphNode } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { PACKAGE_FOLDER } from '../modules/own-package.js';
import { isWithin, relativeTo } from '../tree/path.js';

/** The path of a folder, which in a package starts at the package's name, wherever that is installed. */
export function shownPath(path: string): string {
  const inPackage = /^(?:.*[\\/])?node_modules[\\/](.+)$/s.exec(path)?.[1];
  if (inPackage !== undefined) return inPackage.replaceAll('\\', '/');
  return isAbsolute(path) && isWithin(PACKAGE_FOLDER, path) ? `brocsmith/${relativeTo(PACKAGE_FOLDER, path)}` : path;
}

export function shownName({ name, recipe }: GraphNode): string {
  return recipe.kind === 'source' ? `source ${shownPath(name.slice('source '.length))}` : name;
}

export const shownLabel = ({ node, label }: Vertex): string => shownName(node) + label.slice(node.name.length);
