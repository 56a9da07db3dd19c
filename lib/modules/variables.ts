/** Notes the variables of the environment that a project's code reads while it loads. */
import { syncBuiltinESMExports } from 'node:module';
import { hash } from '../tree/hash.js';
import { currentLoad } from './current-load.js';

/** The variables that any load of a Brocfile has read so far. A library reads its own only once, when it is first imported. */
export const brocfileVariables = new Set<string>();

/** A hash of the values that these variables have now. */
export const versionOfVariables = (names: Iterable<string>): string =>
  hash(JSON.stringify([...names].sort().map((name) => [name, process.env[name]])));

/** Skips the variables that Node reads for itself, as when it prints in colour, since those differ between threads. */
function note(name: string | symbol, trap: CallableFunction): void {
  const load = currentLoad();
  if (!load || typeof name !== 'string' || load.variables.has(name)) return;
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, trap);
  if (!/^\s+at (?:.* \()?node:/.test(trace.stack?.split('\n')[1] ?? '')) load.variables.add(name);
}

const traps: ProxyHandler<NodeJS.ProcessEnv> = {
  get: function get(env, name) {
    note(name, get);
    return Reflect.get(env, name);
  },
  has: function has(env, name) {
    note(name, has);
    return name in env;
  },
  set: (env, name, value) => Reflect.set(env, name, value),
};

let [real, noting, running] = [process.env, process.env, 0];

export async function withNotedVariables<Value>(action: () => Promise<Value>): Promise<Value> {
  if (running++ === 0) {
    [real, noting] = [process.env, new Proxy(process.env, traps)];
    process.env = noting;
    // This reaches `import { env } from 'node:process'`.
    syncBuiltinESMExports();
  }
  try {
    return await action();
  } finally {
    if (--running === 0 && process.env === noting) {
      process.env = real;
      syncBuiltinESMExports();
    }
  }
}
