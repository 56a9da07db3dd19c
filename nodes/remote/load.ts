/** When to ask, when to try again, and when the last good answer stands in. */
import { setTimeout as sleep } from 'node:timers/promises';
import { BuildError, type Context } from 'brocsmith';
import { inTime } from '../shared/network/deadline.js';
import { whyFailed } from '../shared/network/failure.js';
import { type Answer, Answers } from './answers.js';
import { ask, Outage, Refusal, type Request } from './ask.js';
import { contentsOf, faultOf, nameFor } from './kinds.js';

interface Settings extends Request {
  path: string;
  /** Whether the user chose the path. If not, the answer's type may add an extension. */
  isNamed: boolean;
  maxAge: number;
  timeout: number;
}

/** The milliseconds before each new try, unless the server names its own. */
const PAUSES = [100, 400];

const pathFor = ({ path, isNamed }: Settings, answer: Answer): string => (isNamed ? path : nameFor(path, answer));

async function askAgain(settings: Settings, last: Answer | undefined, signal: AbortSignal): Promise<Answer> {
  const end = Date.now() + (settings.timeout || Infinity);
  for (let tries = 0; ; tries++) {
    try {
      const answer = await ask(settings, last, signal);
      // An answer of another type is held against the file that there was.
      const path = pathFor(settings, last && pathFor(settings, last) !== settings.path ? last : answer);
      const fault = answer.body === last?.body ? undefined : faultOf(answer, last, path);
      if (fault) throw new Outage(fault);
      return answer;
    } catch (error) {
      const pause = (error instanceof Outage ? error.wait : undefined) ?? PAUSES[tries] ?? 0;
      if (error instanceof Refusal || signal.aborted || tries === PAUSES.length || Date.now() + pause >= end)
        throw error;
      await sleep(pause, undefined, { signal });
    }
  }
}

const showTime = (time: number): string => `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;

async function answerFor(ctx: Context, settings: Settings): Promise<Answer> {
  const { address, headers, maxAge, timeout, maxSize } = settings;
  const remembered = ctx.resource(() => new Map<string, Answer>());
  const answers = new Answers(remembered, ctx.cacheDir, JSON.stringify([address.href, ...headers]));
  const stored = answers.last;
  const last = stored && stored.body.length <= maxSize ? stored : undefined;
  const failed = `Could not read ${address.origin}${address.pathname}.`;
  const standIn = (answer: Answer, why: string): Answer => {
    ctx.warn(`${failed} ${why} Its last good answer, of ${showTime(answer.time)}, is used.`);
    return answer;
  };
  const now = Date.now();
  if (last && now >= last.time && now - last.time < maxAge) return last;
  if (last?.notBefore && now < last.notBefore)
    return standIn(last, `It asked not to be asked before ${showTime(last.notBefore)}.`);
  try {
    const answer = await inTime(timeout, ctx.signal, (signal) => askAgain(settings, last, signal));
    answers.keep(answer);
    return answer;
  } catch (error) {
    ctx.signal.throwIfAborted();
    if (error instanceof Refusal) throw new BuildError(`${failed} ${error.message}`);
    const wait = error instanceof Outage ? error.wait : undefined;
    // Our own words quote nothing, and a short value such as "1" would be blotted out of them.
    const isOwn = error instanceof Outage || error instanceof BuildError;
    const told = whyFailed(error, isOwn ? [] : [address.search.slice(1), ...headers.values()]);
    const why = wait ? `${told} It asks for a pause of ${Math.ceil(wait / 1000)} s.` : told;
    if (!last) throw new BuildError(`${failed} ${why} There is no earlier answer to use.`);
    if (wait) answers.keep({ ...last, notBefore: Date.now() + wait });
    return standIn(last, why);
  }
}

/** Writes the file. */
export async function load(ctx: Context, settings: Settings): Promise<void> {
  const answer = await answerFor(ctx, settings);
  ctx.write(pathFor(settings, answer), contentsOf(answer));
}
