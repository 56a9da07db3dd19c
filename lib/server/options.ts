import type { IncomingMessage, ServerResponse } from 'node:http';
import type { BuildOptions } from '../engine/engine.js';
import type { NodeReport } from '../engine/node-state.js';
import type { BuildResult } from '../engine/result.js';
import type { Warning } from '../errors/build-error.js';
import type { Loose } from '../graph/context.js';
import type { Changes } from '../tree/changes.js';
import type { Watching } from '../watch/watching.js';

/** The argument of `onBuild`. After a failure the lists are empty. */
export interface ServedBuild {
  /** Why the build failed, if it did: usually a `BuildError`. */
  error?: unknown;
  /** The problems that did not stop the build. */
  warnings: Warning[];
  /** The paths that differ from those of the last build that worked. */
  changes: Changes;
  /** A row for each node, inputs before the nodes that use them. */
  nodes: NodeReport[];
}

/** The argument of `onBuild` for `watch`. */
export interface WatchedBuild<Meta = Loose, TreeData = Loose> extends ServedBuild {
  /** The files, metadata and data, as `buildTree` gives them. Nothing if the build failed. */
  result: BuildResult<Meta, TreeData> | undefined;
}

/** The options of `watch`. */
export interface WatchOptions<Report = WatchedBuild> extends BuildOptions {
  /**
   * Look for changes every so many milliseconds, or with `true` every 300, where the file system sends no events. On a large site
   * it looks less often, to stay near 4% of a core, but never rests for over 5 s. The 20 files that changed last are always
   * checked at the full rate.
   */
  poll?: number | boolean;
  /** Called after every build. Without it, errors and new warnings are printed. */
  onBuild?(build: Report): void;
}

/** The options of `middleware`. */
export interface MiddlewareOptions extends WatchOptions<ServedBuild> {
  /**
   * The names that a proxy or port forwarder uses for this server. `.example.com` stands for it and all below it. A name holds
   * for every port and scheme.
   */
  allowedHosts?: readonly string[];
  /** Rebuild when something changes. By default true. */
  watch?: boolean;
}

/** The options of `serve`. */
export interface ServeOptions extends MiddlewareOptions {
  /** By default 4200. With 0 the system picks a free one. */
  port?: number;
  /** The name or address to listen on. By default `localhost`, which no other machine can reach. */
  host?: string;
  /** Serve HTTPS, with the contents of a private key and of its certificate in PEM format. */
  ssl?: { key: string | Buffer; cert: string | Buffer };
}

/** A handler for Express, Vite and their like. Without `next`, as in `http.createServer`, it answers every request. */
export interface Middleware extends Watching {
  (request: IncomingMessage, response: ServerResponse, next?: () => void): void;
}

/** A running rebuild server. */
export interface Server extends Watching {
  /** The address of the site's front page, with a final slash. */
  readonly url: string;
}
