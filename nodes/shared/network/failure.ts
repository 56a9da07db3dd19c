import type { Data } from 'brocsmith';

/** Why a request failed, as a sentence that holds none of the `secrets`. The error itself may hold the whole request. */
export function whyFailed(error: unknown, secrets: readonly string[]): string {
  const { message, reason = message, code, cause } = error as Data;
  // `fetch` says only that it failed, and keeps why in the cause.
  const whole = [reason || code, cause?.message || cause?.code].filter(Boolean).join(': ');
  const redacted = secrets.reduce((text, secret) => (secret ? text.replaceAll(secret, '[hidden]') : text), whole);
  return redacted.trim().replace(/\.?$/, '.');
}
