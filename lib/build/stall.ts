const waiting = new Set<() => void>();

function wake(): void {
  for (const stop of waiting) stop();
}

/**
 * Calls `stop` if the process runs out of things to wait for. A build that is still going then has a callback that
 * never settles, and Node would exit without a word. Returns the function that ends the watch.
 */
export function onStall(stop: () => void): () => void {
  if (waiting.size === 0) process.on('beforeExit', wake);
  waiting.add(stop);
  return () => {
    waiting.delete(stop);
    if (waiting.size === 0) process.off('beforeExit', wake);
  };
}
