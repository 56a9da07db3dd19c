/** What is different inside another server, which mounts the site at a path and answers the rest itself. */
import type { IncomingMessage } from 'node:http';
import type { Tree } from '../tree/tree.js';
import { ownPathOf } from './live-reload.js';
import { baseOf, isBelow, parseTarget, type Target } from './route.js';

/** Express and Connect cut the mount path from `url`, and keep what the browser sent as `originalUrl`. */
export function targetOf(request: IncomingMessage & { originalUrl?: string; baseUrl?: string }): Target | undefined {
  const inner = parseTarget(request.url ?? '');
  const whole = parseTarget(request.originalUrl ?? '');
  if (!inner || !whole) return inner;
  const mount = whole.names.slice(0, whole.names.length - inner.names.length);
  // Express gives the mount path as `baseUrl`. Without that, it is what `originalUrl` has before `url`, a guess that would be
  // wrong where an earlier handler rewrote the address.
  const named = request.baseUrl === undefined ? undefined : (parseTarget(request.baseUrl)?.names ?? []);
  if (!named && isBelow(whole.names.slice(mount.length), inner.names)) return { ...whole, mount };
  const names = [...(named ?? []), ...inner.names];
  // `url` has a final slash at the mount path, whether or not the browser sent one.
  const { isFolder } = inner.names.length === 0 && whole.names.length === names.length ? whole : inner;
  return { ...inner, names, isFolder, mount: named ?? [] };
}

/** Whether an address lies outside the site, so that it is the other server's. */
export function isForeign(target: Target, tree: Tree | undefined): boolean {
  const { names, mount } = target;
  const base = tree ? baseOf(tree, mount) : mount;
  const own = ownPathOf(target);
  if (!own) return !isBelow(names, base) && !(mount.length > 0 && names.length === mount.length);
  // A `_brocsmith` in a deeper folder may belong to another site that is mounted there.
  const folder = names.slice(0, own === 'graph' ? -1 : -2).join('/');
  return folder !== base.join('/') && folder !== mount.join('/');
}
