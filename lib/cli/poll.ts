import { type Arguments, UsageError } from './command.js';

/** What `--poll` says, as the option of that name. */
export function pollOf(args: Arguments): number | boolean {
  const text = args.text('poll');
  if (text === undefined) return args.has('poll');
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new UsageError(`--poll takes a number of milliseconds from 1 up, not "${text}".`);
}
