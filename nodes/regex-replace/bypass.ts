import { type Match, replaceMatches } from '../shared/replacing/rule.js';

type Span = [start: number, end: number];

/** A Markdown table, from its header row to the next blank line. */
const TABLE = /^.*\n(?=.*\|)(?=.*-)[ \t>|:-]+$(?:\n.*\S.*)*/gm;

/** Beside one of these a mark is an operator, as in `a|b` in a script, and not the edge of a phrase. */
const OPERAND_END = /[\w$)\]]/;
const OPERAND_START = /[\w$([]/;

/** A text in which some spans are kept from every rule. */
export class GuardedText {
  private constructor(
    public text: string,
    private spans: Span[],
  ) {}

  /** Takes the marks from around each piece of `text` that `isTarget` accepts, and guards that piece. */
  static from(
    text: string,
    mark: string | undefined,
    isTarget: (piece: string, standsApart: boolean) => boolean,
  ): GuardedText {
    if (!mark || !text.includes(mark)) return new GuardedText(text, []);
    const tables = mark === '|' ? [...text.matchAll(TABLE)] : [];
    const guarded = new GuardedText('', []);
    let [copied, table] = [0, 0];
    for (let open = text.indexOf(mark); open >= 0; ) {
      const close = text.indexOf(mark, open + mark.length);
      if (close < 0) break;
      while (endOf(tables[table]) <= open) table++;
      const piece = text.slice(open + mark.length, close);
      const inTable = (tables[table]?.index ?? Infinity) <= open;
      const doubled = (open > copied && text.endsWith(mark, open)) || text.startsWith(mark, close + mark.length);
      const standsApart =
        !OPERAND_END.test(text[open - 1] ?? '') && !OPERAND_START.test(text[close + mark.length] ?? '');
      if (inTable || doubled || !/^\S(?:.*\S)?$/.test(piece) || !isTarget(piece, standsApart)) {
        open = close;
        continue;
      }
      guarded.text += text.slice(copied, open) + piece;
      guarded.spans.push([guarded.text.length - piece.length, guarded.text.length]);
      copied = close + mark.length;
      open = text.indexOf(mark, copied);
    }
    guarded.text += text.slice(copied);
    return guarded;
  }

  /** Replaces those of `matches` that touch no guarded span. */
  replace(matches: readonly Match[], replacement: (match: Match) => string): void {
    const moved: Span[] = [];
    let shift = 0;
    const passTo = (offset: number): Span | undefined => {
      let span = this.spans[moved.length];
      for (; span && span[1] <= offset; span = this.spans[moved.length]) moved.push([span[0] + shift, span[1] + shift]);
      return span;
    };
    this.text = replaceMatches(this.text, matches, (match) => {
      const next = passTo(match.index);
      if (next && next[0] < endOf(match)) return match[0];
      const text = replacement(match);
      shift += text.length - match[0].length;
      return text;
    });
    passTo(Infinity);
    this.spans = moved;
  }
}

function endOf(match: Match | undefined): number {
  return match ? match.index + match[0].length : Infinity;
}
