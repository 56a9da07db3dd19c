/** Loads the index and searches it on a thread of its own, so that typing never waits for either. */
import { loadIndex } from './load-index.js';
import type { Answer, Question } from './messages.js';
import { Searcher } from './searcher.js';

let searcher: Searcher | undefined;

async function answer({ index, lang, query, limit }: Question): Promise<Answer> {
  try {
    searcher ??= new Searcher(await loadIndex(index, lang));
    return searcher.search(query, limit);
  } catch (error) {
    return { error: String(error) };
  }
}

addEventListener('message', async ({ data }: MessageEvent<Question>) => postMessage(await answer(data)));
