/** The program of a worker thread: it answers batches, one answer for each item. */
import { type MessagePort, parentPort } from 'node:worker_threads';
import { reasonOf } from './errors/build-error.js';
import type { GatherFunction, TaskFunction } from './graph/context.js';
import { type StagedFile, stageFile } from './output/stage.js';
import { answerKey, type KeyInput } from './run/gather-task.js';
import { failedOutput, loadTask, runTask, type TaskAddress, type TaskInput } from './run/task.js';
import type { Answer, Request } from './threads/pool.js';
import { decode } from './tree/encoding.js';

const services = {
  async task(address: TaskAddress, inputs: TaskInput[]): Promise<unknown[]> {
    const [task, options] = [await loadTask<TaskFunction>(address), decode(address.options)];
    return Promise.all(inputs.map((input) => runTask(task, input, options, address).catch(failedOutput)));
  },
  async gather(address: TaskAddress, inputs: KeyInput[]): Promise<unknown[]> {
    const [task, options] = [await loadTask<GatherFunction>(address), decode(address.options)];
    return Promise.all(inputs.map((input) => answerKey(task, input, options, address).catch(failedOutput)));
  },
  stage: (_shared: undefined, files: StagedFile[]): unknown[] => files.map(stageFile),
};

const port = parentPort as MessagePort;
port.on('message', async ({ id, service, shared, items }: Request) => {
  try {
    port.postMessage({ id, results: await services[service](shared as never, items as never) } satisfies Answer);
  } catch (error) {
    port.postMessage({ id, error: reasonOf(error) } satisfies Answer);
  }
});
