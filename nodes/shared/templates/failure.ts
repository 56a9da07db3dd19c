import { BuildError } from 'brocsmith';
import type { Template } from './template.js';

/** What to throw for an error in a template. One that has its place already, from a template further in, keeps it. */
export function failure(cause: unknown, { path, input }: Template, line?: number, reason?: string): BuildError {
  if (cause instanceof BuildError && cause.path !== undefined) return cause;
  const told = cause instanceof BuildError ? cause.reason : cause instanceof Error ? cause.message : String(cause);
  return new BuildError(cause instanceof BuildError ? told : (reason ?? told), { path, input, line, cause });
}
