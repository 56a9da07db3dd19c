import { BuildError } from 'brocsmith';

/** Runs `ask` with a signal that is aborted when `signal` is, or after `timeout` milliseconds. 0 is no limit. */
export async function inTime<Answer>(
  timeout: number,
  signal: AbortSignal,
  ask: (signal: AbortSignal) => Promise<Answer>,
): Promise<Answer> {
  const own = new AbortController();
  const stop = (): void => own.abort();
  signal.throwIfAborted();
  const timer = timeout > 0 && timeout < 2 ** 31 ? setTimeout(stop, timeout) : undefined;
  signal.addEventListener('abort', stop);
  try {
    return await ask(own.signal);
  } catch (error) {
    if (!own.signal.aborted) throw error;
    throw new BuildError(`The request timed out after ${timeout} ms. If it needs longer, raise the option "timeout".`);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
  }
}
