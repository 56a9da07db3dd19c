import type { Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';

interface Scope {
  description: string;
  object: object;
}

/** A session on the thread's own inspector answers before `post` returns, and opens no port. */
function ask<Answer>(session: Session, method: string, params: object): Answer {
  let answer: unknown;
  session.post(method, params, (_error, result) => {
    answer = result;
  });
  return answer as Answer;
}

function scopesOf(fn: object): Scope[] | undefined {
  const session = new (createRequire(import.meta.url)('node:inspector') as typeof import('node:inspector')).Session();
  // The inspector can only be handed a value, and hand one back, through the global object.
  const slot: { fn: object; scopes?: Scope[] } = { fn };
  const name = '__brocsmithClosure';
  session.connect();
  try {
    Reflect.set(globalThis, name, slot);
    const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression: `${name}.fn` });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    ask(session, 'Runtime.callFunctionOn', {
      objectId: internalProperties?.find((property) => property.name === '[[Scopes]]')?.value?.objectId,
      functionDeclaration: `function () { ${name}.scopes = this; }`,
    });
    return slot.scopes;
  } finally {
    Reflect.deleteProperty(globalThis, name);
    session.disconnect();
  }
}

/** Whether each of `names` is known to mean the global of that name inside `fn`. */
export function seesGlobals(fn: object, names: readonly string[]): boolean {
  try {
    const scopes = Array.from(scopesOf(fn) ?? []);
    if (scopes.pop()?.description !== 'Global') return false;
    return scopes.every(
      ({ description, object }) => !description.startsWith('With') && !names.some((name) => name in object),
    );
  } catch {
    // Node may have been built without the inspector, or run without the permission to use it.
    return false;
  }
}
