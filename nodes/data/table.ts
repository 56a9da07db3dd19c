/** Reads CSV and TSV as spreadsheets save them. The parser knows quoting; the separator and the header are found here. */
import { BuildError, type File, type Place } from 'brocsmith';
import { lazily } from '../shared/libraries/lazily.js';
import { withUnixLines } from '../shared/text/lines.js';

const csv = lazily<typeof import('csv-parse/sync')>('csv-parse/sync');

type Warn = (message: string, place: Place) => void;

interface Row {
  cells: string[];
  line: number;
  /** How many of the cells hold something. */
  filled: number;
  afterGap: boolean;
}

const SEPARATORS = new Map([
  [',', 'commas'],
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'bars'],
]);
/** How many rows decide the separator, and how many of them may stand above the header. */
const [SAMPLE, MAX_TITLES] = [200, 10];
/** A separator for a table of one column: no text has it. */
const NONE = '\0';

const isNumber = (cell: string): boolean => /^-?[\d.]+$/.test(cell);

function textOf(file: File): string {
  if (file.isText) return withUnixLines(file.text);
  throw new BuildError(
    'This table is not text. In the spreadsheet, save it as "CSV UTF-8". If it is UTF-16 without a byte-order mark, ' +
      "give its folder as source(dir, { encoding: 'utf-16le' }).",
  );
}

const linesIn = (cells: readonly string[]): number =>
  cells.reduce((sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1);

/** The rows that hold something, of the first `limit`. */
function rowsOf(text: string, delimiter: string, limit?: number): Row[] {
  const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true, trim: true };
  const parse = (to: number | undefined): string[][] => csv().parse(text, { ...options, to });
  let records: string[][];
  try {
    records = parse(limit);
  } catch (cause) {
    const { code, records: good } = cause as { code?: string; records?: number };
    if (good === undefined) throw cause;
    const line = (good > 0 ? parse(good) : []).reduce((sum, cells) => sum + linesIn(cells), 1);
    const fault = code === 'CSV_QUOTE_NOT_CLOSED' ? 'is never closed' : 'has text after its closing quote';
    throw new BuildError(`A field that starts with a quote ${fault}. Within quotes, write a quote twice.`, { line });
  }
  const rows: Row[] = [];
  let [line, afterGap] = [1, false];
  for (const cells of records) {
    const filled = cells.filter((cell) => cell !== '').length;
    if (filled > 0) rows.push({ cells, line, filled, afterGap });
    afterGap = filled === 0;
    line += linesIn(cells);
  }
  return rows;
}

/** Above the header stand rows of one cell, or else a block of notes that ends in an empty row. */
function headerAt(rows: readonly Row[]): number {
  const top = rows.slice(0, MAX_TITLES + 1);
  const used = new Set(rows.flatMap(({ cells }) => cells.flatMap((cell, column) => (cell === '' ? [] : column))));
  // An index column has no name, so a header of two columns may have one cell.
  const isIndexed = ({ cells }: Row): boolean => used.size === 2 && cells[Math.min(...used)] === '';
  const first = top.findIndex((row) => row.filled > 1 || isIndexed(row));
  const full = top.findIndex(({ filled }) => filled === used.size);
  const isAfterNotes =
    used.size > 2 &&
    full < rows.length - 1 &&
    top[full]?.afterGap &&
    !top[full].cells.some(isNumber) &&
    top.slice(0, full).every(({ filled }) => filled <= 2);
  return Math.max(0, isAfterNotes ? full : first);
}

/** How well a separator suits the text: the share of rows that are as wide as the header, and that width. */
function fitOf(text: string, separator: string): { share: number; width: number } | undefined {
  let rows: Row[];
  try {
    rows = rowsOf(text, separator, SAMPLE);
  } catch {
    return undefined;
  }
  const at = headerAt(rows);
  const [header, ...body] = rows.slice(at);
  const width = header?.cells.length ?? 0;
  const share = body.length > 0 ? body.filter(({ cells }) => cells.length === width).length / body.length : 1;
  // One column of "Roe, Jo" or "1,5" is not a title above two columns.
  const isColumn =
    rows[0]?.cells.length === 1 &&
    (share < 0.5 ||
      body.length === 0 ||
      header?.cells.every(isNumber) ||
      (!header?.afterGap && width === 2 && text.split('\n', header?.line).at(-1)?.includes(`${separator} `)));
  return width < 2 || isColumn ? undefined : { share, width };
}

function separatorOf(text: string): string {
  const head = text.slice(0, 65_536);
  const present = [...SEPARATORS.keys()].filter((separator) => head.includes(separator));
  const [best, next] = present
    .flatMap((separator) => {
      const fit = fitOf(text, separator);
      return fit ? [{ separator, ...fit }] : [];
    })
    .sort((a, b) => b.share - a.share || b.width - a.width);
  if (!best) {
    // This throws if it was a fault in the quoting that ruled a separator out.
    for (const separator of present) rowsOf(text, separator, SAMPLE);
    return NONE;
  }
  if (best.share !== next?.share || best.width !== next.width) return best.separator;
  if (best.separator === '\t' || next.separator === '\t') return '\t';
  const [one, other] = [best, next].map(({ separator }) => SEPARATORS.get(separator));
  const advice = `Say which in a first line, such as sep=${next.separator}`;
  throw new BuildError(`The columns could be parted by ${one} or by ${other}. ${advice}`, { line: 1 });
}

function checkShape(header: Row, body: readonly Row[], warn: Warn): void {
  const { cells: names, line } = header;
  const seen = new Set<string>();
  for (const name of names) {
    if (name !== '' && seen.has(name)) throw new BuildError(`Two columns are named "${name}". Rename one.`, { line });
    seen.add(name);
  }
  const width = names.findLastIndex((name) => name !== '') + 1;
  const long = body.find(({ cells }) => cells.slice(names.length).some((cell) => cell !== ''));
  if (long) {
    const reason = `This row has ${long.cells.length} fields, and the header in line ${line} has ${names.length}.`;
    throw new BuildError(`${reason} Put quotes around a field that holds the separator.`, { line: long.line });
  }
  const short = body.find(({ cells }) => cells.length < width);
  if (short) {
    const message = `This row has ${short.cells.length} of the ${width} fields of the header. The last are taken as empty.`;
    warn(message, { line: short.line });
  }
}

/** The rows of a table, each as an object from the header's names to text. */
export function parseTable(file: File, warn: Warn): Record<string, string>[] {
  // DOS programs end a file with this character.
  const whole = textOf(file).replace(/\cZ$/, '');
  const declared = /^"?sep=(.)"?[,;\t]*$/i.exec(whole.slice(0, 200).split('\n')[0] as string);
  const text = whole.slice(declared?.[0].length);
  const rows = rowsOf(text, declared?.[1] ?? separatorOf(text));
  const [header, ...body] = rows.slice(headerAt(rows.slice(0, SAMPLE)));
  if (!header) return [];
  header.cells = header.cells.map((name) => name.trim().normalize());
  // Programs that number the rows give that column no name.
  const isUsed = (column: number): boolean => body.some(({ cells }) => cells[column]);
  header.cells = header.cells.map((name, column) => name || (isUsed(column) ? `column${column + 1}` : ''));
  checkShape(header, body, warn);
  const columns = [...header.cells.entries()].filter(([, name]) => name !== '');
  return body.map(({ cells }) => Object.fromEntries(columns.map(([column, name]) => [name, cells[column] ?? ''])));
}
