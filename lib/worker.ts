/** The program of a worker thread. It takes runs of items from a list that all threads share, and sends back the results. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { loadBrocfile } from './cli/brocfile.js';
import type { Project } from './cli/project.js';
import { keyOf } from './engine/node-key.js';
import { plan } from './graph/plan.js';
import { type StagedFile, stageFile } from './output/stage.js';
import { type Doer, eachOnWorker, type FindRecipe, gatherOnWorker } from './run/on-worker.js';
import type { Answer, Request, Service } from './threads/pool.js';

/** A run of items is sized to take about this many milliseconds. */
const RUN_TIME = 100;

/** The main thread has shown what the Brocfile prints as it loads. */
async function quietly<Value>(action: () => Promise<Value>): Promise<Value> {
  const streams = [process.stdout, process.stderr].map((stream) => [stream, stream.write] as const);
  for (const [stream] of streams) stream.write = (): boolean => true;
  try {
    return await action();
  } finally {
    for (const [stream, write] of streams) stream.write = write;
  }
}

const project = workerData as Project | undefined;
const graph = project && quietly(() => loadBrocfile(project)).then(({ root }) => plan(root, project.cwd));
graph?.catch(() => {});

/** A node counts only if it has the same key here, so a Brocfile that gives another graph each time changes no result. */
const findRecipe: FindRecipe = async (label, key) => {
  const node = (await graph)?.find((vertex) => vertex.label === label)?.node;
  if (node?.recipe.kind !== 'metal' || keyOf(node) !== key) throw new Error(`This thread has no node "${label}".`);
  return node.recipe;
};

const services: Record<Service, (work: never) => Doer | Promise<Doer>> = {
  each: (work) => eachOnWorker(work, findRecipe),
  gather: gatherOnWorker,
  stage: (files: StagedFile[]) => (first, end) => [first, files.slice(first, end).map(stageFile)],
};

const port = parentPort as MessagePort;

async function serve({ id, service, work, count, cursor }: Request): Promise<void> {
  if (Atomics.load(cursor, 0) >= count) return;
  const doer = await services[service](work as never);
  for (let size = 1; ; ) {
    // Runs get shorter towards the end, so that no thread is left waiting for another.
    const wanted = Math.max(1, Math.min(size, (count - Atomics.load(cursor, 0)) >> 3));
    const first = Atomics.add(cursor, 0, wanted);
    if (first >= count) return;
    const [end, start] = [Math.min(first + wanted, count), performance.now()];
    const results = await doer(first, end);
    port.postMessage({ id, taken: end - first, results } satisfies Answer);
    size = Math.ceil(Math.min(wanted * 2, (wanted * RUN_TIME) / (performance.now() - start)));
  }
}

port.on('message', async (request: Request) => {
  // The main thread does whatever is left, and reports the error if it meets it too.
  await serve(request).catch((error) => process.env.DEBUG && console.error(error));
  port.postMessage({ id: request.id } satisfies Answer);
});
