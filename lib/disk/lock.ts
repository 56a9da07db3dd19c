import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../errors/system.js';
import { givesSignOfLife, isRunning, pidNamespace, showSignOfLife } from './processes.js';

/** A holder touches its lock this often, for those who have no other way to tell that it lives. */
const HEARTBEAT = 1000;
const SILENCE = 3 * HEARTBEAT;
const ABANDONED = 60_000;
/** A lock names its holder right after it is made, so one that is empty for this long is damaged. */
const NAMELESS = 1000;
const PAUSE = 10;

/** The text of a lock: a process id, a host, a random token, and the holder's `PidNamespace`. */
const HOLDER = /^([1-9]\d*) (\S*) ([\w-]+)\/([\w-]*)\/([\w-]+)$/;

/** The locks that this process holds, to tell them from those of an earlier process with the same pid. */
const held = new Set<string>();

interface LockState {
  holder: string;
  touched: number;
}

function readLock(file: string): LockState | undefined {
  try {
    return { holder: readFileSync(file, 'utf8'), touched: statSync(file).mtimeMs };
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

const socketOf = (file: string, holder: string): string => `${file}.${HOLDER.exec(holder)?.[3]}`;

/** `watched` is how long we have seen the lock stay untouched, which holds even if the holder's clock is wrong. */
async function isAbandoned(file: string, { holder, touched }: LockState, watched: number): Promise<boolean> {
  const age = Math.abs(Date.now() - touched);
  const [, pid, , , kernel, group] = HOLDER.exec(holder) ?? [];
  if (pid === undefined) return age > NAMELESS;
  if (held.has(holder)) return false;
  if (kernel && kernel === pidNamespace().kernel) {
    const lives = await givesSignOfLife(socketOf(file, holder));
    // A socket refuses too in the instant between being made and listening.
    if (lives !== undefined) return !lives && watched > 0;
  }
  const isHere = group === pidNamespace().group;
  if (isHere && (Number(pid) === process.pid ? age > SILENCE : !isRunning(Number(pid)))) return true;
  return age > ABANDONED && watched > SILENCE;
}

function tryToTake(file: string, holder: string): boolean {
  try {
    writeFileSync(file, holder, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
  // On a very busy machine it may have stayed nameless for so long that another has taken it.
  return readLock(file)?.holder === holder;
}

function release(file: string, holder: string): void {
  if (readLock(file)?.holder === holder) rmSync(file, { force: true });
}

async function take(file: string, holder: string, signal: AbortSignal | undefined): Promise<void> {
  let [last, watched]: [LockState | undefined, number] = [undefined, 0];
  while (!tryToTake(file, holder)) {
    const seen = readLock(file);
    watched = seen?.holder === last?.holder && seen?.touched === last?.touched ? watched + PAUSE : 0;
    last = seen;
    if (seen && (await isAbandoned(file, seen, watched))) {
      release(file, seen.holder);
      rmSync(socketOf(file, seen.holder), { force: true });
    }
    await sleep(PAUSE);
    signal?.throwIfAborted();
  }
}

/** Runs `action` while no other builder, in any process, holds the lock `file`. `signal` ends the wait for it. */
export async function withLock<Value>(
  file: string,
  action: () => Value | Promise<Value>,
  signal?: AbortSignal,
): Promise<Value> {
  const { kernel, group } = pidNamespace();
  const holder = `${process.pid} ${hostname().replace(/\s/g, '')} ${randomBytes(8).toString('hex')}/${kernel}/${group}`;
  await take(file, holder, signal);
  held.add(holder);
  const heartbeat = setInterval(() => {
    try {
      utimesSync(file, new Date(), new Date());
    } catch {
      // The folder was deleted by hand, and the lock with it.
    }
  }, HEARTBEAT).unref();
  let endSignOfLife: (() => void) | undefined;
  try {
    endSignOfLife = showSignOfLife(socketOf(file, holder));
    return await action();
  } finally {
    clearInterval(heartbeat);
    endSignOfLife?.();
    held.delete(holder);
    release(file, holder);
  }
}
