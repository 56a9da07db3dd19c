import type { Runtime } from 'node:inspector';
import { inspect } from './inspector.js';

interface Scope {
  description: string;
  object: Record<string, unknown>;
}

/** Where a function was made. */
export interface Closure {
  /** V8's name for the script that has its text. */
  script: string;
  /** The variables around it as they are now, the innermost first and the global object last. */
  scopes: Scope[];
}

/** The scopes around `fn`. `undefined` if it is native or bound, or if the inspector cannot be used. */
export function closureOf(fn: object): Closure | undefined {
  // The inspector can only be handed a value, and hand one back, through the global object.
  const slot: { fn: object; scopes?: Scope[] } = { fn };
  const name = '__brocsmithClosure';
  Reflect.set(globalThis, name, slot);
  const closure = inspect((ask) => {
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: `${name}.fn` });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    const internal = (key: string): Runtime.RemoteObject | undefined =>
      internalProperties?.find((property) => property.name === key)?.value;
    ask('Runtime.callFunctionOn', {
      objectId: internal('[[Scopes]]')?.objectId,
      functionDeclaration: `function () { ${name}.scopes = this; }`,
    });
    return { script: internal('[[FunctionLocation]]')?.value?.scriptId, scopes: Array.from(slot.scopes ?? []) };
  });
  Reflect.deleteProperty(globalThis, name);
  return closure?.script && closure.scopes.at(-1)?.description === 'Global' ? closure : undefined;
}

/** The value that `name` has inside the function. Nothing if that cannot be read. */
export function variableIn({ scopes }: Closure, name: string): { value: unknown } | undefined {
  try {
    const scope = scopes.find(({ description, object }) => description.startsWith('With') || name in object);
    if (!scope || scope.description.startsWith('With')) return undefined;
    return { value: (scope.description === 'Global' ? (globalThis as Scope['object']) : scope.object)[name] };
  } catch {
    return undefined;
  }
}
