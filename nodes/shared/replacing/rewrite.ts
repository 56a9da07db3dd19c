import type { File } from 'brocsmith';

/**
 * The text of `file` after `change`, or nothing if it stays the same, as a binary file does. Rules see `\n` in a file
 * saved with CRLF, which gets its line ends back.
 */
export function rewritten(file: File, change: (text: string) => string): string | undefined {
  if (!file.isText) return undefined;
  const usesCrlf = file.text.includes('\r\n') && !/(?<!\r)\n/.test(file.text);
  const before = usesCrlf ? file.text.replaceAll('\r\n', '\n') : file.text;
  const after = change(before);
  if (after === before) return undefined;
  return usesCrlf ? after.replace(/\r?\n/g, '\r\n') : after;
}
