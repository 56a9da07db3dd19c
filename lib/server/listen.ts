import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { BuildError } from '../errors/build-error.js';
import { causeOf, codeOf } from '../errors/system.js';
import type { ServeOptions } from './index.js';

export interface Handlers {
  request: RequestListener;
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

async function makeServer(ssl: ServeOptions['ssl']): Promise<Server> {
  if (!ssl) return createServer();
  try {
    return (await import('node:https')).createServer({ key: ssl.key, cert: ssl.cert });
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
    const server = await makeServer(ssl);
    server.on('request', handlers.request).on('upgrade', handlers.upgrade);
    server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
    await once(server.listen(at, address), 'listening');
    // A connection that cannot be accepted, for want of file handles, is only that connection's loss.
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
