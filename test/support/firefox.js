// Playwright drives only its own build of Firefox. Any build speaks WebDriver BiDi, of which a smoke test needs little.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { onPath } from './browser.js';
import { afterTest, Project } from './project.js';

/** No name is looked up, so Firefox reaches nothing but the test's server. */
const PREFERENCES = 'user_pref("network.dns.disabled", true);\nuser_pref("fission.autostart", false);\n';

export const findFirefox = () => process.env.BROCSMITH_FIREFOX ?? onPath(['firefox-esr', 'firefox']);

async function addressOf(firefox) {
  let printed = '';
  for await (const text of firefox.stderr.iterator({ destroyOnReturn: false })) {
    printed += text;
    const address = /ws:\/\/\S+(?=\s)/.exec(printed)?.[0];
    if (address) return address;
  }
  throw new Error(`Firefox ended: ${printed}`);
}

/** A tab in a headless Firefox, which is closed after the test. `errors` collects what its scripts throw. */
export async function openFirefox() {
  const { cwd } = new Project({ 'user.js': PREFERENCES });
  const flags = ['--headless', '--no-remote', '--profile', cwd, '--remote-debugging-port', '0'];
  const firefox = spawn(findFirefox(), flags, {
    env: { ...process.env, HOME: cwd },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = once(firefox, 'exit');
  afterTest(() => firefox.kill() && ended);
  const socket = new WebSocket(`${await addressOf(firefox)}/session`);
  firefox.stderr.resume();
  await once(socket, 'open');

  const [waiting, errors] = [[], []];
  socket.on('message', (text) => {
    const { id, type, result, message, params } = JSON.parse(text);
    if (type === 'event') return params.level === 'error' && errors.push(params.text);
    return type === 'error' ? waiting[id].reject(new Error(message)) : waiting[id].resolve(result);
  });
  const send = (method, params) =>
    new Promise((resolve, reject) =>
      socket.send(JSON.stringify({ id: waiting.push({ resolve, reject }) - 1, method, params })),
    );
  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  afterTest(() => send('browser.close', {}).then(() => ended));
  return {
    errors,
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    resize: (width) => send('browsingContext.setViewport', { context, viewport: { width, height: 800 } }),
    /** Calls a function in the page. Its arguments and its result are JSON. */
    async evaluate(action, ...args) {
      const expression = `(async () => JSON.stringify(await (${action})(...${JSON.stringify(args)}) ?? null))()`;
      const answer = await send('script.evaluate', { expression, target: { context }, awaitPromise: true });
      if (answer.type === 'exception') throw new Error(answer.exceptionDetails.text);
      return JSON.parse(answer.result.value);
    },
  };
}
