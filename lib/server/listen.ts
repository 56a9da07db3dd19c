import { once } from 'node:events';
import { createServer, IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { BuildError } from '../errors/build-error.js';
import { causeOf, codeOf } from '../errors/system.js';
import type { ServeOptions } from './options.js';

export interface Handlers {
  request: RequestListener;
  /** Whether a request to change the protocol is taken up. Any other is answered as if it had not asked. */
  upgrades(request: IncomingMessage): boolean;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

export interface Listening {
  port: number;
  close(): Promise<void>;
}

function listenError(error: unknown, host: string, port: number): BuildError {
  const reasons: Record<string, string> = {
    EADDRINUSE: `Port ${port} is in use. Stop what is using it, or choose another with --port ${(port % 65535) + 1}.`,
    EACCES: `Port ${port} needs special rights. Choose another with --port 4200.`,
  };
  const reason = reasons[codeOf(error) ?? ''] ?? `The server cannot listen on "${host}": ${causeOf(error)}.`;
  return new BuildError(reason, { cause: error });
}

/** Node 20 has no option to decline an upgrade. It asks the request's property `upgrade`, so this class overrides that. */
function requestsFor({ upgrades }: Handlers): typeof IncomingMessage {
  return class extends IncomingMessage {
    declare asksForUpgrade: boolean;

    get upgrade(): boolean {
      return this.asksForUpgrade && upgrades(this);
    }

    set upgrade(asks: boolean) {
      this.asksForUpgrade = asks;
    }
  };
}

async function makeServer(ssl: ServeOptions['ssl'], handlers: Handlers): Promise<Server> {
  const options = { IncomingMessage: requestsFor(handlers) };
  if (!ssl) return createServer(options);
  try {
    return (await import('node:https')).createServer({ ...options, key: ssl.key, cert: ssl.cert });
  } catch (error) {
    throw new BuildError(`The SSL key and certificate cannot be used: ${causeOf(error)}.`, { cause: error });
  }
}

export async function listen(
  host: string,
  port: number,
  ssl: ServeOptions['ssl'],
  handlers: Handlers,
): Promise<Listening> {
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  const open = async (address: string, at: number): Promise<number> => {
    const server = await makeServer(ssl, handlers);
    server.on('request', handlers.request).on('upgrade', handlers.upgrade);
    server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
    await once(server.listen(at, address), 'listening');
    // Failing to accept one connection, as when file handles run out, must not stop the server.
    servers.push(server.on('error', () => {}));
    return (server.address() as AddressInfo).port;
  };
  const close = async (): Promise<void> => {
    const closed = servers.map((server) => new Promise((done) => server.close(done)));
    for (const socket of sockets) socket.destroy();
    await Promise.all(closed);
  };
  try {
    const chosen = await open(host === 'localhost' ? '127.0.0.1' : host, port);
    // A browser may try either address of localhost, and must not find another program at one of them.
    if (host === 'localhost') {
      await open('::1', chosen).catch((error) => {
        if (codeOf(error) === 'EADDRINUSE' && port !== 0) throw error;
      });
    }
    return { port: chosen, close };
  } catch (error) {
    await close();
    throw error instanceof BuildError ? error : listenError(error, host, port);
  }
}
