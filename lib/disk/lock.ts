import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../errors/system.js';

/** A holder touches its lock this often. One that stays untouched much longer is dead, even if its pid is in use again. */
const HEARTBEAT = 1000;
const ABANDONED = 30_000;
/** A lock names its holder right after it is made, so one that names nobody for this long is damaged. */
const NAMELESS = 200;

/** The locks that this process holds, to tell them from those of an earlier process with the same pid. */
const held = new Set<string>();

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function isAbandoned(holder: string, age: number): boolean {
  const [, pid, host] = /^([1-9]\d*) (\S*) \S+$/.exec(holder) ?? [];
  if (pid === undefined) return age > NAMELESS;
  if (host !== hostname()) return age > 3 * HEARTBEAT;
  return Number(pid) === process.pid ? !held.has(holder) : !isRunning(Number(pid)) || age > ABANDONED;
}

function tryToTake(file: string, holder: string): boolean {
  try {
    writeFileSync(file, holder, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  try {
    const other = readFileSync(file, 'utf8');
    const age = Math.abs(Date.now() - statSync(file).mtimeMs);
    if (isAbandoned(other, age) && readFileSync(file, 'utf8') === other) rmSync(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  return false;
}

/** Runs `action` while no other builder, in any process, holds the lock `file`. */
export async function withLock<Value>(file: string, action: () => Value | Promise<Value>): Promise<Value> {
  const holder = `${process.pid} ${hostname()} ${randomUUID()}`;
  while (!tryToTake(file, holder)) await sleep(10);
  held.add(holder);
  const heartbeat = setInterval(() => {
    try {
      utimesSync(file, new Date(), new Date());
    } catch {
      // The folder was deleted by hand, and the lock with it.
    }
  }, HEARTBEAT).unref();
  try {
    return await action();
  } finally {
    clearInterval(heartbeat);
    held.delete(holder);
    rmSync(file, { force: true });
  }
}
