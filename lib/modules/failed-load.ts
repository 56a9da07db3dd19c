const pathsByError = new WeakMap<object, string[]>();

/** Notes on the error of a failed load which files could mend it. */
export function withPathsToWatch<Failure extends object>(error: Failure, modules: Iterable<string>): Failure {
  pathsByError.set(error, [...new Set([...modulesOf(error), ...modules])]);
  return error;
}

/** The absolute paths to watch after a failed load: modules that were reached, and places where one was looked for. */
export function modulesOf(error: unknown): string[] {
  return pathsByError.get(error as object) ?? [];
}
