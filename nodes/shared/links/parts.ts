/** Which of `count` parts a text belongs to. It is always the same one, so a change to a long list touches one part. */
export function partOf(text: string, count: number): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return (hash >>> 0) % count;
}
