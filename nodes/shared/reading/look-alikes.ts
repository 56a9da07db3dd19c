/** Characters that pasted text and input methods bring, which look like YAML's space and colon and mean nothing to it. */
const NAMES: Record<string, string> = {
  '\u00a0': 'a no-break space',
  '\u202f': 'a no-break space',
  '\u3000': 'a full-width space',
  '\uff1a': 'a full-width colon',
};

/** In the indentation, after a key, or right after its colon. Within a value they are text like any other. */
const MISPLACED = /^[ -]*(?:[\p{L}\p{N}_$.][\p{L}\p{N}_$.-]*:?)?([\u00a0\u202f\u3000\uff1a])/u;

/** A sentence that names the one in a line of fields, if it has one. */
export function lookAlikeIn(line: string): string | undefined {
  const name = NAMES[MISPLACED.exec(line.slice(0, 200))?.[1] ?? ''];
  return name && `This line has ${name}: type a plain one in its place.`;
}
