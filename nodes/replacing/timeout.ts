import { type Context, createContext, Script } from 'node:vm';
import { BuildError } from 'brocsmith';
import { type Rule, showRule } from './rule.js';

/** What every node that replaces text accepts. */
export interface TimeoutOption {
  /** The milliseconds that the rules may take on one file before the build fails. By default 5000. */
  timeout?: number;
}

/** The longest timeout that Node takes. */
const LONGEST = 2 ** 32 - 1;

let sandbox: { script: Script; context: Context } | undefined;

/**
 * Calls `work`, which tells `start` each rule that it begins, and stops it after `timeout`. A script with a timeout is
 * the one way to interrupt a regular expression on its own thread. It can stop anywhere, so `work` must not read `ctx`.
 */
export function withinTime<Result>(
  { timeout = 5000 }: TimeoutOption,
  work: (start: (rule: Rule) => void) => Result,
  path?: string,
): Result {
  let current: Rule | undefined;
  const start = (rule: Rule): void => {
    current = rule;
  };
  sandbox ??= { script: new Script('work()'), context: createContext({}) };
  sandbox.context.work = () => work(start);
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout: Math.min(timeout || LONGEST, LONGEST) });
  } catch (error) {
    if ((error as { code?: string })?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new BuildError(
      `${current ? `The rule ${showRule(current)}` : 'Replacing'} was stopped after ${timeout} ms on this file. A repeat inside a repeat, as in (a+)+, can take for ever. If it only needs longer, raise timeout.`,
      { path },
    );
  } finally {
    sandbox.context.work = undefined;
  }
}
