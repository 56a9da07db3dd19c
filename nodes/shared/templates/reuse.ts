/**
 * A part of a page that reads the same gives the same, so it is rendered once.
 *
 * Whatever may differ between pages reaches a part through `Variables`. The first time, the part is rendered with
 * stand-ins for those, which note each name that it looks up. A page that has the same values for these names would take
 * the same course, so it gets the text from `ctx.memo`. There the stand-ins answer from their notes, so that the shared
 * result depends on templates and data, and on no page.
 */
import type { Context } from 'brocsmith';
import { isSteady, Variables } from './variables.js';

/** A look-up in the variables with the number `scope`. */
interface Question {
  readonly scope: number;
  readonly name: string;
}

interface Answer extends Question {
  readonly value: unknown;
}

/** A point in the tree of all courses that a part has taken. It asks what comes next, or is the end. */
interface Fork {
  question?: Question;
  next?: Map<unknown, Fork>;
  end?: { key: string; answers: readonly Answer[] };
}

interface Part extends Fork {
  /** It falls with each miss. At zero, looking for a match costs more than it saves. */
  credit: number;
}

const [FIRST_CREDIT, CREDIT_OF_HIT] = [24, 2];
/** More than a part could take from a page and still be shared. */
const MAX_ANSWERS = 200;

/** What a part can see of its page. */
interface Outlook<Self> {
  readonly variables: Variables;
  readonly fields: Variables;
  readonly extension: string;
  readonly depth: number;
  seeing(variables: Variables, fields?: Variables): Self;
}

type Render<Rendering> = (rendering: Rendering, scopes: readonly Variables[]) => string;

class Trace {
  spoiled = false;

  constructor(readonly answers: Answer[]) {}

  answer(scope: number, name: string, real: Variables): unknown {
    const known = this.answers.find((answer) => answer.name === name && answer.scope === scope);
    if (known && !this.spoiled) return known.value;
    const value = real.own(name);
    if (!isSteady(value) || this.answers.length >= MAX_ANSWERS) this.spoiled = true;
    if (!this.spoiled) this.answers.push({ scope, name, value });
    return value;
  }
}

class StandIn extends Variables {
  constructor(
    private readonly real: Variables,
    private readonly scope: number,
    private readonly trace: Trace,
  ) {
    super(real, real.shared);
  }

  override own(name: string): unknown {
    return this.trace.answer(this.scope, name, this.real);
  }

  override ownNames(): string[] {
    this.trace.spoiled = true;
    return this.real.ownNames();
  }

  override set(name: string, value: unknown): void {
    this.trace.spoiled = true;
    this.real.set(name, value);
  }
}

function grow(fork: Fork, value: unknown): Fork {
  fork.next ??= new Map();
  const next = fork.next.get(value) ?? {};
  fork.next.set(value, next);
  return next;
}

/** The parts that were rendered in one run of a node. */
export class Reuse<Rendering extends Outlook<Rendering>> {
  readonly #parts = new Map<unknown, Part>();
  readonly #open: Trace[] = [];
  #ends = 0;

  constructor(private readonly ctx: Context) {}

  /** Says that something has happened which a reused text would leave out, so no part that is open now is reused. */
  readonly spoil = (): void => {
    for (const trace of this.#open) trace.spoiled = true;
  };

  /** False once the part `id` has proved to differ from page to page. */
  isWorthTrying(id: unknown): boolean {
    return this.#parts.get(id)?.credit !== 0;
  }

  /**
   * The text of the part `id`. It must depend on the page only through `given`, and through the rendering and the
   * scopes that `render` is handed.
   */
  render(
    id: unknown,
    rendering: Rendering,
    given: unknown[],
    scopes: readonly Variables[],
    render: Render<Rendering>,
  ): string {
    const part = this.#parts.get(id) ?? { credit: FIRST_CREDIT };
    this.#parts.set(id, part);
    if (part.credit === 0) return render(rendering, scopes);
    const all = [rendering.variables, rendering.fields, ...scopes];
    const start = [rendering.variables.shared, rendering.extension, rendering.depth, ...given];
    for (const scope of scopes) start.push(scope === rendering.variables || scope.shared);

    let fork: Fork | undefined = part;
    for (const value of start) fork = Object.is(value, -0) ? undefined : fork?.next?.get(value);
    while (fork?.question) {
      const value: unknown = all[fork.question.scope]?.own(fork.question.name);
      fork = Object.is(value, -0) ? undefined : fork.next?.get(value);
    }
    const end = fork?.end;
    if (end) {
      part.credit += CREDIT_OF_HIT;
      return this.ctx.memo(end.key, () => {
        const trace = new Trace([...end.answers]);
        const text = this.#traced(trace, rendering, all, render);
        if (trace.spoiled || trace.answers.length > end.answers.length) part.credit = 0;
        return text;
      });
    }

    part.credit--;
    if (!given.every(isSteady)) return render(rendering, scopes);
    const trace = new Trace([]);
    const text = this.#traced(trace, rendering, all, render);
    if (!trace.spoiled) this.#note(start.reduce(grow, part), trace.answers);
    return text;
  }

  #traced(trace: Trace, rendering: Rendering, all: readonly Variables[], render: Render<Rendering>): string {
    const standIns = all.map((real, scope) => new StandIn(real, scope, trace));
    const [variables, fields, ...scopes] = all.map((real) => standIns[all.indexOf(real)] as Variables);
    this.#open.push(trace);
    try {
      return render(rendering.seeing(variables as Variables, fields), scopes);
    } finally {
      this.#open.pop();
    }
  }

  #note(start: Fork, answers: readonly Answer[]): void {
    let fork = start;
    for (const answer of answers) {
      fork.question ??= answer;
      // Equal answers lead to equal questions, unless something has changed behind the part's back.
      if (fork.end || fork.question.name !== answer.name || fork.question.scope !== answer.scope) return;
      fork = grow(fork, answer.value);
    }
    if (!fork.question) fork.end ??= { key: `part ${this.#ends++}`, answers };
  }
}
