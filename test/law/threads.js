/**
 * Gives the builders of the law's test what the command gives its own: a Brocfile from which each worker makes the same
 * graph. The process must have been started with BROCSMITH_TEST_THREADS=yes, or workers would get nothing of so small a site.
 */
import { aroundBuilds } from '../support/engine.js';
import { afterTest, Project } from '../support/project.js';
import { tweaked } from './tweaks.js';

export const SHARES_WORK = process.env.BROCSMITH_TEST_THREADS === 'yes';

/** A node's key tells whether it was made during the load of a Brocfile. The main thread's were not, so the load is hidden. */
const BROCFILE = `
import { AsyncLocalStorage } from 'node:async_hooks';
import { workerData } from 'node:worker_threads';
const { getStore } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.getStore = function () {
  const store = getStore.call(this);
  return store?.compiled ? undefined : store;
};
export default await (await import(workerData.module)).graphOnWorker(workerData);
AsyncLocalStorage.prototype.getStore = getStore;
`;

export async function graphOnWorker({ cwd, scenario, variant, tweaks }) {
  const { graph } = (await import(`./scenarios/${scenario}.js`)).default;
  const project = Object.assign(Object.create(Project.prototype), { showsSpeedHints: false, cwd });
  return tweaked(() => graph(project, variant), tweaks);
}

function count(thread, tally) {
  const { ask } = Object.getPrototypeOf(thread);
  thread.ask = (request, listener) =>
    ask.call(thread, request, (answer) => {
      const done = request.service === 'each' ? (answer.results?.[0].length ?? 0) : 0;
      tally.shared += done;
      if (done > 0 && request.work.steps.some(({ task }) => !task)) tally.closures += done;
      listener(answer);
    });
  return thread;
}

/** `describe` gives the scenario's name, and the variant and tweaks of the moment. Clean builds stay on one thread. */
export function shareWork(project, describe, tally) {
  const { cwd } = project;
  project.write({ '.law/Brocfile.mjs': BROCFILE });
  const settings = { brocfile: project.path('.law/Brocfile.mjs'), cwd, env: 'test', module: import.meta.url };
  const unhook = aroundBuilds(({ shared: { pool, cacheDir } }, request, build) => {
    if (cacheDir === undefined) void pool.close();
    else if (!pool.project) {
      const { threads } = pool;
      pool.project = { ...settings, cacheDir, ...describe() };
      pool.threads = () => threads.call(pool).map((thread) => count(thread, tally));
    }
    return build(request);
  });
  afterTest(unhook);
}
