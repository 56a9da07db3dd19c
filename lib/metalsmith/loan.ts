/** An instance for the time of one run. Each run must find it as a new process would. */
import { relative } from 'node:path';
import type { Data } from '../graph/context.js';
import { getField, setField } from '../tree/fields.js';
import type { Smith } from './instance.js';
import { copier } from './values.js';

export interface Loan {
  /** What plugins are given. It and its metadata are new objects, since some plugins skip their work for one that they have seen. */
  smith: Smith;
  /** The absolute paths that plugins have asked for. */
  resolved: Set<string>;
  /** Makes the new metadata and the instance's own alike, for a build script that holds on to the latter. */
  reconcile(): void;
  /** Undoes the loan, and all that the run has done to the settings. */
  giveBack(): void;
}

function copyKey(from: Data, to: Data, key: string): void {
  if (Object.hasOwn(from, key)) setField(to, key, from[key]);
  else delete to[key];
}

function fill(target: Data, values: Data): void {
  for (const key of Object.keys(target)) delete target[key];
  for (const key of Object.keys(values)) copyKey(values, target, key);
}

export function borrow(smith: Smith, destination: string): Loan {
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
    giveBack() {
      fill(held, metadata);
      smith._metadata = held;
      smith.path = path;
      smith.destination(ownDestination);
      if (Array.isArray(statik)) smith.statik?.(statik);
    },
  };
}
