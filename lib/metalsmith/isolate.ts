/** Sets up a Metalsmith instance for one run and restores it afterwards, so that each run finds it as a new process would. */
import { relative } from 'node:path';
import type { Data } from '../graph/context.js';
import { getField, setField } from '../tree/fields.js';
import type { Smith } from './instance.js';
import { copier } from './values.js';

export interface IsolatedInstance {
  /** What plugins are given. It and its metadata are new objects, since some plugins skip their work for one that they have seen. */
  smith: Smith;
  /** The absolute paths that plugins have asked for. */
  resolved: Set<string>;
  /** Copies changes both ways between the run's metadata and the instance's original object, which a build script may hold. */
  reconcile(): void;
  /** Puts back the instance's metadata and settings as they were before the run. */
  restore(): void;
}

function copyKey(from: Data, to: Data, key: string): void {
  if (Object.hasOwn(from, key)) setField(to, key, from[key]);
  else delete to[key];
}

function fill(target: Data, values: Data): void {
  for (const key of Object.keys(target)) delete target[key];
  for (const key of Object.keys(values)) copyKey(values, target, key);
}

export function isolate(smith: Smith, destination: string): IsolatedInstance {
  const held = smith.metadata();
  const [metadata, ownDestination, statik, path] = [{ ...held }, smith.destination(), smith.statik?.(), smith.path];
  const fresh = copier()(metadata);
  let last = { ...fresh };
  fill(held, fresh);
  smith._metadata = fresh;
  // Relative, since some plugins join it to the directory themselves.
  smith.destination(relative(smith.directory(), destination));
  const resolved = new Set<string>();
  smith.path = (...parts) => {
    const full = path.apply(smith, parts);
    resolved.add(full);
    return full;
  };
  return {
    smith: new Proxy(smith, {}),
    resolved,
    reconcile() {
      const live = smith.metadata();
      for (const key of Object.keys({ ...last, ...held }))
        if (!Object.is(getField(held, key), getField(last, key))) copyKey(held, live, key);
      last = { ...live };
      fill(held, last);
    },
    restore() {
      fill(held, metadata);
      smith._metadata = held;
      smith.path = path;
      smith.destination(ownDestination);
      if (Array.isArray(statik)) smith.statik?.(statik);
    },
  };
}
