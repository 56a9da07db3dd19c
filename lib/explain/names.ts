import { isAbsolute, resolve } from 'node:path';
import type { FeatureCall } from '../graph/feature-call.js';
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

/** A file by its path from `cwd`, or from the name of the package that it is in. */
export function shownFile(path: string, cwd: string): string {
  const absolute = resolve(cwd, path);
  return shownPath(path.startsWith('../') && isWithin(PACKAGE_FOLDER, absolute) ? absolute : path);
}

/** The outermost feature that a node is a part of, which is the one that the user called. */
export function featureOf({ node }: Vertex): FeatureCall | undefined {
  let found: FeatureCall | undefined;
  for (let { call } = node; call; call = call.outer) if (call.name) found = call;
  return found;
}

export const featureLabel = (vertex: Vertex): string => featureOf(vertex)?.name ?? shownLabel(vertex);

export function shownName({ name, recipe }: GraphNode): string {
  return recipe.kind === 'source' ? `source ${shownPath(name.slice('source '.length))}` : name;
}

export const shownLabel = ({ node, label }: Vertex): string => shownName(node) + label.slice(node.name.length);
