const blamed = new WeakMap<object, string[]>();

/** Notes on the error of a failed load which files could mend it. */
export function blame<Failure extends object>(error: Failure, modules: Iterable<string>): Failure {
  blamed.set(error, [...new Set([...modulesOf(error), ...modules])]);
  return error;
}

/** The absolute paths to watch after a failed load: modules that were reached, and places where one was looked for. */
export function modulesOf(error: unknown): string[] {
  return blamed.get(error as object) ?? [];
}
