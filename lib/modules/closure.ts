import type { Runtime } from 'node:inspector';
import { type Ask, inspect } from './inspector.js';

interface Scope {
  description: string;
  object: object;
}

function scopesOf(fn: object, ask: Ask): Scope[] {
  // The inspector can only be handed a value, and hand one back, through the global object.
  const slot: { fn: object; scopes?: Scope[] } = { fn };
  const name = '__brocsmithClosure';
  try {
    Reflect.set(globalThis, name, slot);
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: `${name}.fn` });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    ask('Runtime.callFunctionOn', {
      objectId: internalProperties?.find((property) => property.name === '[[Scopes]]')?.value?.objectId,
      functionDeclaration: `function () { ${name}.scopes = this; }`,
    });
    return Array.from(slot.scopes ?? []);
  } finally {
    Reflect.deleteProperty(globalThis, name);
  }
}

/** Whether each of `names` is known to mean the global of that name inside `fn`, and `this` only what it is given. */
export function seesGlobals(fn: object, names: readonly string[]): boolean {
  const scopes = inspect((ask) => scopesOf(fn, ask)) ?? [];
  if (scopes.pop()?.description !== 'Global') return false;
  // Outside strict mode, a missing `this` is the global object.
  if (names.includes('this') && !scopes.some(({ description }) => description === 'Module')) return false;
  return scopes.every(
    ({ description, object }) => !description.startsWith('With') && !names.some((name) => name in object),
  );
}
