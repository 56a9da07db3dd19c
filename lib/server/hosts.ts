/** Keeps other sites' pages from reading this one, by a name that they point at this machine or by a socket. */
import type { IncomingMessage } from 'node:http';
import { isIP, isIPv6 } from 'node:net';
import { hostname } from 'node:os';

const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|::1)$/;

const isEveryAddress = (host: string): boolean => host === '0.0.0.0' || host === '::';

/** The start of the URLs of a server that listens on `host`. */
export function originOf(host: string, port: number, secure: boolean): string {
  const name = isEveryAddress(host) ? 'localhost' : isIPv6(host) ? `[${host}]` : host;
  return `${secure ? 'https' : 'http'}://${name}:${port}`;
}

/** Whether the Host header names a server that listens on `host`. The port may differ, as it does through a tunnel. */
export function isOwnHost({ headers }: IncomingMessage, host: string): boolean {
  const [, address, word] =
    /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(headers.host?.toLowerCase() ?? '') ?? [];
  const name = address ?? word;
  if (name === undefined) return false;
  if (LOOPBACK.test(name) || name === host.toLowerCase()) return true;
  if (LOOPBACK.test(host)) return false;
  const machine = hostname().toLowerCase();
  return isIP(name) !== 0 || name === machine || name === `${machine}.local`;
}

/** Whether a request comes from one of the server's own pages, or from a program that is no browser. */
export function isOwnOrigin({ headers: { origin, host } }: IncomingMessage): boolean {
  return origin === undefined || origin.toLowerCase().replace(/^https?:\/\//, '') === host?.toLowerCase();
}
