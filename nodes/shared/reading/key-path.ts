import { BuildError, type Data, type Page } from 'brocsmith';

export function isRecord(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export const isBlank = (value: unknown): boolean => value === undefined || value === null || value === '';

/** The value at a path of own keys such as `display.order`. */
export function valueAt(data: unknown, keyPath: string): unknown {
  let value = data;
  for (const key of keyPath.includes('.') ? keyPath.split('.') : [keyPath]) {
    if (typeof value !== 'object' || value === null) return undefined;
    // Asking a page whether a key is its own costs more than reading it, and only such a name can be inherited.
    if ((!isRecord(value) || key in Object.prototype) && !Object.hasOwn(value, key)) return undefined;
    value = (value as Data)[key];
  }
  return value;
}

/** Calls `read`, and lays anything that it throws at the line of `page` that sets `key`. */
export function blaming<Value>(page: Page, key: string, read: () => Value): Value {
  try {
    return read();
  } catch (cause) {
    const reason = cause instanceof BuildError ? cause.reason : (cause as Error).message;
    throw new BuildError(reason, { path: page.file.path, key, cause });
  }
}
