/**
 * Puts imported stylesheets in the place of their `@import`. Lightning CSS has a bundler too, but it parses on several
 * threads, and its source maps then name files in a wrong order that differs from run to run.
 */
import { cssUrls } from '../shared/html/css.js';
import type { Sheet } from './sheets.js';
import { type Compiled, type RawMap, traced } from './source-map.js';

type Sheets = ReadonlyMap<string, Sheet>;

/** Text that starts a line of the result, and where in a sheet it stands. */
interface Piece {
  text: string;
  file: string;
  offset: number;
  /** An `@import` that is left to the browser, or a `@namespace`. These count only at the top. */
  leads?: boolean;
}

const CONDITIONS =
  /^(layer(?:\(([^)]*)\))?(?![\w-]))?\s*(?:supports(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)))?\s*(.*)$/is;
const COMMENTS = /\/\*.*?\*\//gs;

/** The blocks that stand for what follows the URL of an `@import`, outermost first. */
function blocksFor(conditions: string): string[] {
  const [, layered, layer = '', supports, media] = CONDITIONS.exec(conditions.replace(COMMENTS, ' ').trim()) ?? [];
  const rules = [media && `@media ${media}`, supports && `@supports ${supports}`, layered && `@layer ${layer}`];
  return rules.flatMap((rule) => (rule ? `${rule} {` : []));
}

/** It works from the end, since of two imports of a file under the same conditions the later decides the cascade. */
function piecesOf(sheets: Sheets, file: string, around: string, seen: Set<string>, open: readonly string[]): Piece[] {
  if (open.includes(file) || seen.has(around + file)) return [];
  seen.add(around + file);
  const { css, imports } = sheets.get(file) as Sheet;
  const reversed: Piece[][] = [];
  let end = css.length;
  for (const { url, rule } of cssUrls(css, true).reverse()) {
    if (!rule) continue;
    reversed.push([{ text: css.slice(rule.end, end), file, offset: rule.end }]);
    end = rule.start;
    const here = (text: string): Piece => ({ text, file, offset: rule.start });
    const imported = rule.name === 'import' ? imports.get(url) : undefined;
    if (imported !== undefined) {
      const blocks = blocksFor(rule.conditions);
      const inner = piecesOf(sheets, imported, around + blocks.join(''), seen, [...open, file]);
      reversed.push([...blocks.map(here), ...inner, ...blocks.map(() => here('}'))]);
    } else if (rule.name !== 'charset') {
      reversed.push([{ ...here(css.slice(rule.start, rule.end).replace(/;?$/, ';')), leads: true }]);
    }
  }
  return [{ text: css.slice(0, end), file, offset: 0 }, ...reversed.reverse().flat()];
}

function inOrder(pieces: readonly Piece[]): Piece[] {
  const leading = [...new Map(pieces.filter(({ leads }) => leads).map((piece) => [piece.text, piece])).values()];
  const isImport = ({ text }: Piece): number => Number(/^@import/i.test(text));
  const rest = pieces.filter(({ leads, text }) => !leads && text.trim() !== '');
  // A statement of the order of layers must stay ahead of an import into one of them.
  const at = rest.findIndex(({ text }) => !/^(\s*@layer\b[^;{]*;)*\s*$/i.test(text.replace(COMMENTS, '')));
  return rest.toSpliced(at < 0 ? rest.length : at, 0, ...leading.sort((a, b) => isImport(b) - isImport(a)));
}

/** A map with a segment for each word, in the decoded form. */
function mapOf(sheets: Sheets, pieces: readonly Piece[]): RawMap {
  const sources = [...sheets.keys()];
  const mappings = pieces.flatMap(({ text, file, offset }) => {
    const before = (sheets.get(file) as Sheet).css.slice(0, offset).split('\n');
    const source = sources.indexOf(file);
    return text.split('\n').map((line, index) => {
      const indent = index === 0 ? (before.at(-1) as string).length : 0;
      const starts = [...line.matchAll(/(?<=^|[{};,\s])\S/g)].map((word) => word.index);
      return starts.map((column) => [column, source, before.length - 1 + index, indent + column]);
    });
  });
  return { version: 3, sources, names: [], mappings };
}

/** One text for `entry` and all that it imports. Its map is made only when an error or the output needs it. */
export function joined(sheets: Sheets, entry: string): Compiled {
  const pieces = inOrder(piecesOf(sheets, entry, '', new Set(), []));
  let map: RawMap | undefined;
  return {
    css: pieces.map(({ text }) => `${text}\n`).join(''),
    get map() {
      map ??= traced(mapOf(sheets, pieces), (file) => sheets.get(file)?.map);
      return map;
    },
  };
}
