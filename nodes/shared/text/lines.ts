/** `text` with every line end as `\n`, so that a file gives the same page wherever it was saved. */
export function withUnixLines(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** The line, from 1, that the character at `offset` is on. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
