import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from 'brocsmith';
import { afterTest, BIN } from './project.js';

/** How long a test waits for something that must happen, in milliseconds. Only a failing test takes so long. */
export const PATIENCE = 90_000;

/** Tries `check` until it no longer throws, and gives its value. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(10)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Requests `path` exactly as it is spelled. `text` is the body without the live-reload script. */
export async function request(url, path, options = {}) {
  const client = url.startsWith('https') ? https : http;
  const [response] = await once(client.request(url, { path, agent: false, ...options }).end(), 'response');
  const bytes = Buffer.concat(await response.toArray());
  const text = bytes.toString().replace(/<script src="[^"]*\/_brocsmith\/live\.js"[^>]*><\/script>/, '');
  return { status: response.statusCode, headers: response.headers, bytes, text };
}

function clientOf(url) {
  const get = (path, options) => request(url, path, options);
  return {
    url,
    get,
    /** Waits until `path` is served with this text, or with text that matches, or with this status. */
    shows: (path, expected) =>
      eventually(async () => {
        const { status, text } = await get(path);
        if (expected instanceof RegExp) assert.match(text, expected);
        else assert.equal(typeof expected === 'number' ? status : text, expected);
      }),
  };
}

/** Serves `input` until the test ends. `builds` collects what `onBuild` is told. */
export async function served(project, input, options) {
  const builds = [];
  const server = await serve(input, { cwd: project.cwd, port: 0, onBuild: (build) => builds.push(build), ...options });
  afterTest(() => server.close());
  return { ...clientOf(server.url), builds, rebuild: server.rebuild, close: server.close };
}

/** Starts a command that goes on running. `printed` is what it has written to either stream. */
export function started(project, args) {
  const child = spawn(process.execPath, [...project.nodeFlags, BIN, ...args], { cwd: project.cwd });
  const ended = once(child, 'close');
  const running = {
    printed: '',
    prints: (pattern) =>
      eventually(() => pattern.exec(running.printed) ?? assert.fail(`No ${pattern} in:\n${running.printed}`)),
    /** Resolves to the exit code. */
    async stop(signal = 'SIGINT') {
      child.kill(signal);
      return (await ended)[0];
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      running.printed += text;
    });
  }
  afterTest(() => running.stop('SIGKILL'));
  return running;
}

/** Runs `brocsmith serve` until the test ends. */
export async function servedByCommand(project, args = []) {
  const running = started(project, ['serve', '--port', '0', ...args]);
  const [, url] = await running.prints(/serving {2}(\S+)\n/);
  return Object.assign(running, clientOf(url));
}
