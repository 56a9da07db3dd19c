import type { File } from 'brocsmith';

/** The edited text of a page or stylesheet, with the byte order mark that may be all that tells a browser its encoding. */
export function keepingMark(file: File, text: string): string {
  // Most pages say it in a tag, and their bytes need not be made.
  if (/<meta[^<>]+charset/i.test(text.slice(0, 1024))) return text;
  return /^(efbbbf|fffe|feff)/.test(file.bytes.toString('hex', 0, 3)) ? `\ufeff${text}` : text;
}
