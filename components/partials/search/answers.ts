import { loadIndex } from './load-index.js';
import type { Answer, Question } from './messages.js';
import type { Searcher } from './searcher.js';

/**
 * A deployment takes away the parts that an open page knows of, and may bring the new entry file before its parts. So
 * after a failure the index is opened again, once after each of these pauses, in milliseconds.
 */
const PAUSES = [0, 500, 2000];

async function load(url: URL, cache: RequestCache): Promise<Response> {
  const response = await fetch(url, { cache });
  if (!response.ok) throw new Error(`${url} answered with status ${response.status}.`);
  return response;
}

/** Gives a function that answers one question at a time, and keeps the index between them. */
export function answering(): (question: Question) => Promise<Answer> {
  let opened: Searcher | undefined;
  /** After a failure, what the browser has kept may be out of date, so it has to ask the server. */
  let cache: RequestCache = 'default';
  return async ({ index, lang, query, limit, chosen }) => {
    for (let tries = 0; ; tries++) {
      try {
        opened ??= await loadIndex(index, lang, (url) => load(url, cache));
        return await opened.search(query, limit, chosen);
      } catch (error) {
        // If the first thing to fail is the entry file, nothing suggests a deployment.
        const pause = opened || tries > 0 ? PAUSES[tries] : undefined;
        [opened, cache] = [undefined, 'no-cache'];
        if (pause === undefined) return { error: String(error) };
        await new Promise((resolve) => setTimeout(resolve, pause));
      }
    }
  };
}
