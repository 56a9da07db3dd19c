const CTRL_C = '\x03';
const CTRL_D = '\x04';
const CTRL_Z = '\x1a';

export interface KeyActions {
  rebuild(): void;
  quit(): void;
}

/** Acts on single keys, if the input is a terminal. Returns the function that gives the terminal back. */
export function listenForKeys({ rebuild, quit }: KeyActions, input: NodeJS.ReadStream = process.stdin): () => void {
  if (!input.isTTY) return () => {};
  // A terminal that passes on single keys no longer turns Ctrl-C and Ctrl-Z into signals.
  const press = (keys: string): void => {
    if (keys === 'q' || keys.includes(CTRL_C) || keys.includes(CTRL_D)) quit();
    else if (/^[r\r\n]+$/i.test(keys)) rebuild();
    else if (keys === CTRL_Z && process.platform !== 'win32') {
      input.setRawMode(false);
      process.once('SIGCONT', () => input.setRawMode(true)).kill(0, 'SIGTSTP');
    }
  };
  input.setRawMode(true).setEncoding('utf8').on('data', press).on('error', quit);
  return () => void input.off('data', press).setRawMode(false).pause();
}
