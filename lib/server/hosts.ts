/** Keeps other sites' pages from reading this one, by DNS rebinding or through the WebSocket. */
import type { IncomingMessage } from 'node:http';
import { isIP, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { Warning } from '../errors/build-error.js';

const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|::1)$/;
/** How many refused names get a warning. Without a limit, a page of another site could fill the terminal. */
const MOST_WARNINGS = 10;

const isEveryAddress = (host: string): boolean => host === '0.0.0.0' || host === '::';

/** The start of the URLs of a server that listens on `host`. */
export function originOf(host: string, port: number, secure: boolean): string {
  const name = isEveryAddress(host) ? 'localhost' : isIPv6(host) ? `[${host}]` : host;
  return `${secure ? 'https' : 'http'}://${name}:${port}`;
}

/** The name or address in `host:port`, if that is well formed. */
export function nameIn(host = ''): string | undefined {
  const [, address, word] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  return address ?? word ?? (isIPv6(host) ? host.toLowerCase() : undefined);
}

/** The host that a request names, which in HTTP/2 is in `:authority`. */
const hostOf = ({ headers }: IncomingMessage): string | undefined => headers.host ?? headers[':authority']?.toString();

/** Whether the Host header names a server that listens on `host`. The port may differ, as it does through a tunnel. */
export function isOwnHost(request: IncomingMessage, host: string): boolean {
  const name = nameIn(hostOf(request));
  if (name === undefined) return false;
  if (LOOPBACK.test(name) || name === host.toLowerCase()) return true;
  if (LOOPBACK.test(host)) return false;
  const machine = hostname().toLowerCase();
  return isIP(name) !== 0 || name === machine || name === `${machine}.local`;
}

/** Why a name cannot be allowed, if one cannot. */
export function faultInHosts(names: readonly string[]): string | undefined {
  const wrong = names.find((name) => !/[^.]/.test(nameIn(name) ?? ''));
  if (wrong === undefined) return undefined;
  return `takes a name such as preview.example.com, or .example.com for all below it, not "${wrong}".`;
}

/** Decides who is answered. Each method gives the reason for a refusal, or nothing. */
export class Guard {
  readonly #allowed: string[];
  readonly #warnedOf = new Set<string>();

  constructor(
    private readonly host: string,
    allowed: readonly string[],
    private readonly warn: (warning: Warning) => void,
    /** What the user has to add to allow a name. */
    private readonly remedy: (name: string) => string,
  ) {
    this.#allowed = allowed.flatMap((name) => nameIn(name) ?? []);
  }

  checkHost(request: IncomingMessage): string | undefined {
    return isOwnHost(request, this.host) ? undefined : this.#check(nameIn(hostOf(request)));
  }

  /** A request must come from one of the server's own pages, or from a program that is no browser. */
  checkOrigin(request: IncomingMessage): string | undefined {
    const [{ origin }, host] = [request.headers, hostOf(request)];
    const from = /^https?:\/\/(.*)/.exec(origin?.toLowerCase() ?? '')?.[1];
    if (origin === undefined || (from !== undefined && from === host?.toLowerCase())) return undefined;
    return this.#check(nameIn(from));
  }

  #check(name: string | undefined): string | undefined {
    if (name === undefined) return 'The request names no host.';
    if (this.#allowed.some((known) => (known.startsWith('.') ? `.${name}`.endsWith(known) : name === known)))
      return undefined;
    const reason = `A request by way of "${name}" was refused. If that is your proxy, add ${this.remedy(name)}`;
    if (!this.#warnedOf.has(name) && this.#warnedOf.size < MOST_WARNINGS) {
      this.#warnedOf.add(name);
      this.warn({ node: 'server', message: reason });
    }
    return reason;
  }
}
