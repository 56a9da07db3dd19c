/** Asks V8 about closures and loaded scripts. A session on the thread's own inspector answers before `post` returns, and opens no port. */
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

/** The scripts that this thread has run, by V8's name for each. `file` is a URL if it is no path, as for Node's own. */
const scripts = new Map<string, { file: string; hash: string }>();

function listScripts(): void {
  inspect((ask, session) => {
    session.on('Debugger.scriptParsed', ({ params: { scriptId, url, hash } }) => {
      if (url) scripts.set(scriptId, { file: url.startsWith('file:///') ? fileURLToPath(url) : url, hash });
    });
    ask('Debugger.enable');
  });
}

/** The file of the script with this id, or an empty string for code that came from no file. */
export function fileOfScript(script: string): string {
  if (!scripts.has(script)) listScripts();
  if (!scripts.has(script)) scripts.set(script, { file: '', hash: '' });
  return scripts.get(script)?.file as string;
}

/** Each file that this thread has run as a script, with the SHA-256 of each text that it had then. */
export function loadedScripts(): Map<string, string[]> {
  listScripts();
  const texts = new Map<string, string[]>();
  for (const { file, hash } of scripts.values())
    if (isAbsolute(file)) texts.set(file, [...(texts.get(file) ?? []), hash]);
  return texts;
}
