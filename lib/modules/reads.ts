/** Notes the files that a project's code reads while it loads, such as `readFileSync('site.json')`, or as a template's helper. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { STATE_FOLDER } from '../disk/state-folder.js';
import { attempts } from '../errors/unreliable.js';
import { compiledFrom, isCalledByOwnCode } from './call-site.js';
import { currentLoad, type Load } from './current-load.js';
import { Lookups } from './lookups.js';
import { isLocal } from './specifiers.js';

type Note = (load: Load, path: string, second: unknown) => unknown;

const text: Note = ({ read }, path) => read.note('text', path);
const place: Note = ({ read }, path) => read.note('place', path);
const write: Note = ({ written }, path) => written.add(path);
const isForWriting = (flags: unknown): boolean => /^[wa]|\+/.test(String(flags));
const open: Note = (load, path, flags) => (isForWriting(flags) ? write : text)(load, path, flags);
const list: Note = ({ read }, path, options) =>
  (options as { recursive?: boolean } | undefined)?.recursive
    ? new Lookups(read).filesLike('./**/*', path)
    : read.note('list ', path);

/** Each name stands for its forms with a callback, with a promise and with `Sync`. */
const NOTES: Record<string, Note> = {
  readFile: text,
  createReadStream: text,
  open,
  readdir: list,
  opendir: list,
  exists: place,
  access: place,
  stat: place,
  lstat: place,
  writeFile: write,
  appendFile: write,
  createWriteStream: write,
};

/** What the kernel shows is no file of a project. `/dev/shm` is an ordinary disk in memory. */
const isProjects = (path: string): boolean =>
  isLocal(path) &&
  !/^\/(proc|sys|dev(?!\/shm\/))\//.test(path) &&
  !path.split(sep).includes(STATE_FOLDER) &&
  !compiledFrom.has(path.replace(/\.map$/, ''));

let isNoting = false;

/** Runs `action` without recording its reads as the project's. */
export function unrecorded<Value>(action: () => Value): Value {
  const before = isNoting;
  isNoting = true;
  try {
    return action();
  } finally {
    isNoting = before;
  }
}

/** A file that a callback writes is no input of it. */
const writtenByCallbacks = new Set<string>();

/** Reports a call of `node:fs` to the load that is under way, or else to the running callback, if that has an `onRead`. */
function noteCall(note: Note, [first, second]: unknown[], called: CallableFunction): void {
  const load = currentLoad();
  const onRead = attempts.getStore()?.onRead;
  if (isNoting || (!load && !onRead)) return;
  const name = first instanceof URL && first.protocol === 'file:' ? fileURLToPath(first) : first;
  if (typeof name !== 'string' && !Buffer.isBuffer(name)) return;
  const path = resolve(String(name));
  if (!isProjects(path)) return;
  if (load) unrecorded(() => note(load, path, second));
  else if (isCalledByOwnCode(called)) return;
  else if (note === write || (note === open && isForWriting(second))) writtenByCallbacks.add(path);
  else if (!writtenByCallbacks.has(path)) unrecorded(() => onRead?.(path));
}

function wrap(holder: Record<string, unknown>, name: string, note: Note): void {
  const original = holder[name];
  if (typeof original !== 'function') return;
  function noting(this: unknown, ...args: unknown[]): unknown {
    noteCall(note, args, noting);
    return Reflect.apply(original as CallableFunction, this, args);
  }
  const { prototype, ...properties } = Object.getOwnPropertyDescriptors(original) as PropertyDescriptorMap;
  for (const key of ['arguments', 'caller']) delete properties[key];
  holder[name] = Object.defineProperties(noting, properties);
}

let isWrapped = false;

/** From now on reads go into the current load. It is never undone, since libraries keep the functions and wrap them in turn. */
export function noteReads(): void {
  if (isWrapped) return;
  isWrapped = true;
  for (const holder of [fs, fs.promises] as unknown as Record<string, unknown>[])
    for (const [name, note] of Object.entries(NOTES))
      for (const form of [name, `${name}Sync`]) wrap(holder, form, note);
  syncBuiltinESMExports();
}
