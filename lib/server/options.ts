import type { BuildOptions } from '../engine/engine.js';
import type { NodeReport } from '../engine/node-state.js';
import type { Warning } from '../errors/build-error.js';
import type { Changes } from '../tree/changes.js';

/** What `onBuild` is told. After a failure the lists are empty. */
export interface ServedBuild {
  /** Why the build failed, if it did: usually a `BuildError`. */
  error?: unknown;
  /** The problems that did not stop the build. */
  warnings: Warning[];
  /** Against the last build that worked. */
  changes: Changes;
  /** A row for each node, inputs before the nodes that use them. */
  nodes: NodeReport[];
}

/** The options of `serve`. */
export interface ServeOptions extends BuildOptions {
  /** By default 4200. With 0 the system picks a free one. */
  port?: number;
  /** The name or address to listen on. By default `localhost`, which no other machine can reach. */
  host?: string;
  /** The names that a proxy or port forwarder uses for this server. `.example.com` stands for it and all below it. */
  allowedHosts?: readonly string[];
  /** Rebuild when something changes. By default true. */
  watch?: boolean;
  /** Look for changes every so many milliseconds, or with `true` every 300, where the file system sends no events. */
  poll?: number | boolean;
  /** Serve HTTPS, with the contents of a private key and of its certificate in PEM format. */
  ssl?: { key: string | Buffer; cert: string | Buffer };
  /** Called after every build. Without it, errors and new warnings are printed. */
  onBuild?(build: ServedBuild): void;
}

/** A running rebuild server. */
export interface Server {
  /** The address of the site's front page, with a final slash. */
  readonly url: string;
  /** Builds with a look at every source, volatile nodes included. Resolves when that is done, also if it failed. */
  rebuild(): Promise<void>;
  /** Stops the server, and lets go of its port, threads and watchers. */
  close(): Promise<void>;
}
