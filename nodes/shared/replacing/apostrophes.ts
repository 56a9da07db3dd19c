/** Markdown writes an apostrophe as `&#39;`. Rules are written for the text that a reader sees. */

type Match = RegExpExecArray;

const ENTITY = '&#39;';

/** Gives the matches of `find` in `html` as if its text had plain apostrophes. They hold the HTML as it is. */
export function seeingApostrophes(html: string, find: (text: string) => Match[]): Match[] {
  const places: number[] = [];
  const seen = html.replace(/<[^<>]*>|&#39;/g, (found, at: number) => {
    if (found !== ENTITY) return found;
    places.push(at - places.length * (ENTITY.length - 1));
    return "'";
  });
  const offsetOf = (offset: number): number => {
    let [low, high] = [0, places.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((places[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return offset + low * (ENTITY.length - 1);
  };
  const textOf = (span?: readonly [number, number]): string | undefined =>
    span && html.slice(offsetOf(span[0]), offsetOf(span[1]));
  return find(seen).map(({ index, indices = [] }) => {
    const named = (indices as RegExpIndicesArray).groups;
    const groups = named && Object.fromEntries(Object.entries(named).map(([name, span]) => [name, textOf(span)]));
    return Object.assign(Array.from(indices, textOf), { index: offsetOf(index), input: html, groups }) as Match;
  });
}

export const hasApostrophes = (html: string): boolean => html.includes(ENTITY);

/** A value that holds no markup, with its apostrophes plain. */
export const withPlainApostrophes = (value: string): string =>
  value.includes('<') ? value : value.replaceAll(ENTITY, "'");
