import { type Context, createContext, Script } from 'node:vm';
import { BuildError, type OptionsOf } from 'brocsmith';
import { type Rule, showRule } from './rule.js';

export const TIMEOUT = {
  /** The milliseconds of processor time that the rules may take on one file before the build fails. By default 5000. */
  timeout: 'count',
} as const;

/** What every node that replaces text accepts. */
export interface TimeoutOption extends OptionsOf<typeof TIMEOUT> {}

/** The longest timeout that Node takes. */
const LONGEST = 2 ** 32 - 1;

/** A function that waits uses no processor. The last try gives it 300 times the limit. */
const MOST_TRIES = 6;

let sandbox: { script: Script; context: Context } | undefined;

/** In milliseconds. Before Node 22.19 there is only the time of all threads together. */
function processorTime(): number {
  const { user, system } = (process as { threadCpuUsage?(): NodeJS.CpuUsage }).threadCpuUsage?.() ?? process.cpuUsage();
  return (user + system) / 1000;
}

/** A script with a timeout is the one way to interrupt a regular expression on its own thread. It goes by the clock. */
function attempt<Result>(work: () => Result, milliseconds: number): { result: Result } | undefined {
  sandbox ??= { script: new Script('work()'), context: createContext({}) };
  sandbox.context.work = work;
  try {
    return {
      result: sandbox.script.runInContext(sandbox.context, { timeout: Math.ceil(Math.min(milliseconds, LONGEST)) }),
    };
  } catch (error) {
    if ((error as { code?: string })?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    sandbox.context.work = undefined;
  }
}

/**
 * Calls `work`, which tells `start` each rule that it begins, and fails if it takes more of the processor than `timeout`.
 * It can be stopped anywhere and called again, so it must not read `ctx` or change anything outside itself.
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
  const limit = timeout || Infinity;
  // On a busy machine the clock runs out first, and the work gets another go with more of it.
  for (let allowed = limit * 1.25, tries = 1; ; allowed *= 3, tries++) {
    const [began, before] = [performance.now(), processorTime()];
    const done = attempt(() => work(start), allowed);
    const isOver = performance.now() - began > limit && processorTime() - before > limit;
    if (done && !isOver) return done.result;
    if (!isOver && tries < MOST_TRIES) continue;
    throw new BuildError(
      `${current ? `The rule ${showRule(current)}` : 'Replacing'} was stopped after ${timeout} ms on this file. A repeat inside a repeat, as in (a+)+, can take for ever. If it only needs longer, raise timeout.`,
      { path },
    );
  }
}
