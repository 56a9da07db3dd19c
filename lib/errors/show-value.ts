import { inspect } from 'node:util';

/** A value as a message quotes it. */
export function showValue(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 3, maxStringLength: 60, breakLength: Infinity });
}
