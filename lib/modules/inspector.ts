/** What only V8 knows. A session on the thread's own inspector answers before `post` returns, and opens no port. */
import type { Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';

export type Ask = <Answer>(method: string, params?: object) => Answer;

/** Gives nothing where Node was built without the inspector, or runs without the permission to use it. */
export function inspect<Value>(action: (ask: Ask, session: Session) => Value): Value | undefined {
  let session: Session | undefined;
  const ask: Ask = <Answer>(method: string, params?: object): Answer => {
    let answer: unknown;
    session?.post(method, params, (_error, result) => {
      answer = result;
    });
    return answer as Answer;
  };
  try {
    session = new (createRequire(import.meta.url)('node:inspector') as typeof import('node:inspector')).Session();
    session.connect();
    return action(ask, session);
  } catch {
    return undefined;
  } finally {
    session?.disconnect();
  }
}

/** Each file that this thread has run as a script, with the SHA-256 of each text that it had then. */
export function loadedScripts(): Map<string, string[]> | undefined {
  return inspect((ask, session) => {
    const scripts = new Map<string, string[]>();
    session.on('Debugger.scriptParsed', ({ params: { url, hash } }) => {
      const file = url.startsWith('file:///') ? fileURLToPath(url) : url;
      if (isAbsolute(file)) scripts.set(file, [...(scripts.get(file) ?? []), hash]);
    });
    ask('Debugger.enable');
    return scripts;
  });
}
