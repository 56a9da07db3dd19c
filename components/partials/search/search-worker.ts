/** Loads the index and searches it on a thread of its own, so that typing never waits for either. */
import { answering } from './answers.js';
import type { Question } from './messages.js';

const answer = answering();

addEventListener('message', async ({ data }: MessageEvent<Question>) => postMessage(await answer(data)));
