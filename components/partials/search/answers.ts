import { type Index, loadIndex } from './load-index.js';
import type { Answer, Question } from './messages.js';

/**
 * A deployment takes away the parts that an open page knows of, and may bring the new entry file before its parts. So
 * after a failure the index is opened again, once after each of these pauses, in milliseconds.
 */
const PAUSES = [0, 500, 2000];

/** Gives a function that answers one question at a time, and keeps the index between them. */
export function answering(): (question: Question) => Promise<Answer> {
  let opened: Index | undefined;
  let hasFailed = false;
  return async ({ index, lang, query, limit }) => {
    for (let tries = 0; ; tries++) {
      try {
        opened ??= await loadIndex(index, lang, hasFailed);
        return await opened.search(query, limit);
      } catch (error) {
        // If the first thing to fail is the entry file, nothing suggests a deployment.
        const pause = opened || tries > 0 ? PAUSES[tries] : undefined;
        [opened, hasFailed] = [undefined, true];
        if (pause === undefined) return { error: String(error) };
        await new Promise((resolve) => setTimeout(resolve, pause));
      }
    }
  };
}
