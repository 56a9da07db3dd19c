/** Tells whether the process that left something on disk still lives. A process id alone cannot: containers share them. */
import { closeSync, openSync, readFileSync, readlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { basename, dirname } from 'node:path';
import { codeOf } from '../errors/system.js';
import { hash } from '../tree/hash.js';

/** Where a process id has its meaning. */
export interface PidNamespace {
  /** The running Linux kernel, which its containers share. Empty on other systems. */
  kernel: string;
  /** The same for processes that know each other by their ids. */
  group: string;
}

/** A build with nothing to write takes no lock, and need not load this. */
const net = (): typeof import('node:net') => createRequire(import.meta.url)('node:net');

let own: PidNamespace | undefined;

export function pidNamespace(): PidNamespace {
  if (own) return own;
  let [kernel, namespace] = ['', ''];
  try {
    kernel = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim();
    namespace = readlinkSync('/proc/self/ns/pid');
  } catch {
    // There are no containers to tell apart.
  }
  own = { kernel, group: hash(`${hostname()} ${kernel} ${namespace}`).slice(0, 8) };
  return own;
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** The address of a socket has room for a hundred bytes, so it is reached through its open folder. */
function addressOf(file: string): { address: string; folder: number } {
  const folder = openSync(dirname(file), 'r');
  return { address: `/proc/self/fd/${folder}/${basename(file)}`, folder };
}

/**
 * Listens on a socket at `file` until the returned function is called. The kernel answers there for as long as this
 * process lives, however busy it is. Where there can be no such socket, nothing happens.
 */
export function showSignOfLife(file: string): () => void {
  if (pidNamespace().kernel === '') return () => {};
  const { address, folder } = addressOf(file);
  const server = net()
    .createServer((visitor) => visitor.destroy())
    .on('error', () => {});
  try {
    server.listen({ path: address, exclusive: true, writableAll: true }).unref();
  } catch {
    // The file system cannot give a socket permissions.
  }
  return () => {
    server.close();
    closeSync(folder);
  };
}

/** Whether the process on this kernel that made the socket `file` lives. Nothing if there is no such socket. */
export function givesSignOfLife(file: string): Promise<boolean | undefined> {
  const { address, folder } = addressOf(file);
  return new Promise<boolean | undefined>((resolve) => {
    const socket = net().connect(address, () => {
      socket.destroy();
      resolve(true);
    });
    // EAGAIN: it has so many callers waiting that the kernel takes no more.
    socket.on('error', (error) => resolve({ EAGAIN: true, ECONNREFUSED: false }[codeOf(error) ?? '']));
  }).finally(() => closeSync(folder));
}
