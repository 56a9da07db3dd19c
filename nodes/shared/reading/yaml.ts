import { BuildError } from 'brocsmith';
import type { CST, Document, ScalarTag } from 'yaml';
import { lazily } from '../libraries/lazily.js';
import { parseDate } from './dates.js';
import { pastLimit, type YamlLimits } from './limits.js';
import { lookAlikeIn } from './look-alikes.js';
import { repairOf } from './repairs.js';

const yaml = lazily<typeof import('yaml')>('yaml');

/** What is a date when it stands without quotes. */
export const TIMESTAMP =
  /^\d{4}-\d\d?-\d\d?(?:(?:[Tt]| +)\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: *(?:Z|[+-]\d\d?(?::?\d\d)?))?)?$/;

/** The library's own tag lets 31 February become a day in March. */
const timestamp: ScalarTag = { tag: 'tag:yaml.org,2002:timestamp', default: true, test: TIMESTAMP, resolve: parseDate };

const CHARACTERS_PER_ALIAS = 1000;

/** One YAML text on its way through the library, with the checks that keep the cost in line with its length. */
class Reading {
  readonly #lines = new (yaml().LineCounter)();
  /** What each anchor stands for, in characters. */
  readonly #anchors = new Map<string, number>();
  #aliases = 0;
  #added = 0;

  constructor(
    private readonly text: string,
    private readonly firstLine: number,
    private readonly limits: Required<YamlLimits>,
  ) {}

  #compose(): Generator<Document.Parsed> {
    // The library's check for repeated keys takes quadratic time, so `measure` makes it instead.
    const composer = new (yaml().Composer)({
      merge: true,
      stringKeys: true,
      uniqueKeys: false,
      customTags: [timestamp],
    });
    return composer.compose(this.#tokens(), true, this.text.length);
  }

  value(): unknown {
    const [document, second] = this.#compose();
    const problem = document?.errors[0] ?? document?.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (problem) {
      const [at] = problem.pos;
      const twin = lookAlikeIn(this.text.slice(this.text.lastIndexOf('\n', at) + 1).split('\n', 1)[0] ?? '');
      const reads = (text: string): boolean =>
        new Reading(text, 1, this.limits).#compose().next().value?.errors.length === 0;
      const repair =
        !twin && document?.errors[0] && repairOf(this.text, this.#place(at).line - this.firstLine + 1, reads, true);
      if (repair)
        throw new BuildError(`The YAML cannot be read: ${repair.advice}.`, {
          line: repair.line + this.firstLine - 1,
          cause: problem,
        });
      const usual = problem.code === 'BLOCK_AS_IMPLICIT_KEY' ? '. Put a value that holds ": " in quotes' : '';
      throw this.#error(problem.message + (twin ? `. ${twin}` : usual), at, problem);
    }
    if (second) throw this.#error('it holds a second document', second.range[0]);
    this.#measure(document?.contents);
    try {
      return document?.toJS({ maxAliasCount: -1 });
    } catch (error) {
      throw this.#error((error as Error).message, Math.max(0, this.text.indexOf('<<')), error);
    }
  }

  *#tokens(): Generator<CST.Token> {
    const { Lexer, Parser } = yaml();
    const { maxNesting } = this.limits;
    const parser = new Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(this.text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document and a scalar.
      if (parser.stack.length > maxNesting + 2) {
        throw pastLimit(`The YAML nests over ${maxNesting} deep.`, 'maxNesting', this.#place(parser.offset).line);
      }
    }
    yield* parser.end();
  }

  /** The size of a node with its aliases spelt out. */
  #measure(node: unknown): number {
    const { isAlias, isCollection, isNode, isPair, isScalar } = yaml();
    if (isPair(node)) return this.#measure(node.key) + this.#measure(node.value);
    if (!isNode(node)) return 0;
    const [start = 0, end = 0] = node.range ?? [];
    if (isAlias(node)) return this.#follow(node.source, start);
    if (node.anchor) this.#anchors.delete(node.anchor);
    let size = isCollection(node) ? 1 : end - start + 1;
    const keys = new Set<unknown>();
    for (const item of isCollection(node) ? node.items : []) {
      if (isPair(item) && isScalar(item.key)) {
        const { value, range } = item.key;
        if (keys.has(value))
          throw this.#error(`keys must be unique, and "${String(value)}" is set twice`, range?.[0] ?? start);
        keys.add(value);
      }
      size += this.#measure(item);
    }
    if (node.anchor) this.#anchors.set(node.anchor, size);
    return size;
  }

  #follow(anchor: string, offset: number): number {
    const { maxAliases } = this.limits;
    const size = this.#anchors.get(anchor);
    if (size === undefined) throw this.#error(`the alias *${anchor} has no finished anchor before it`, offset);
    this.#added += size;
    if (++this.#aliases <= maxAliases && this.#added <= maxAliases * CHARACTERS_PER_ALIAS) return size;
    const excess =
      this.#aliases > maxAliases
        ? `number over ${maxAliases}`
        : `stand for over ${maxAliases * CHARACTERS_PER_ALIAS} characters`;
    throw pastLimit(`The YAML's aliases ${excess}.`, 'maxAliases', this.#place(offset).line);
  }

  #place(offset: number): { line: number; column: number } {
    const { line, col } = this.#lines.linePos(Math.min(offset, Math.max(0, this.text.trimEnd().length - 1)));
    return { line: line + this.firstLine - 1, column: col };
  }

  #error(reason: string, offset: number, cause?: unknown): BuildError {
    return new BuildError(`The YAML cannot be read: ${reason.replace(/\.$/, '')}.`, { ...this.#place(offset), cause });
  }
}

/** Reads YAML 1.2 with dates and merge keys. `firstLine` is where `text` starts in its file. */
export function parseYaml(
  text: string,
  firstLine = 1,
  { maxAliases = 5000, maxNesting = 100 }: YamlLimits = {},
): unknown {
  return new Reading(text, firstLine, { maxAliases, maxNesting }).value();
}
