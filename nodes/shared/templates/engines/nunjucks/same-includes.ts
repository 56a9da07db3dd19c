/**
 * A menu or a tag cloud is the same on thousands of pages, so it is rendered once.
 *
 * An include is first tried for no page at all. That notes each name for which it would have asked the page, and gives up at
 * anything else that could tell pages apart, such as a helper. The text is then right for every page that has none of those names.
 */
import type { Context } from 'brocsmith';
import { Variables } from '../../variables.js';

interface Trial {
  /** Nothing if it gave up or failed. */
  text: string | undefined;
  names: readonly string[];
}

export function giveUp(): never {
  throw new Error('This include needs a page.');
}

function tryOut({ shared }: Variables, render: (variables: Variables) => string): Trial {
  const names = new Set<string>();
  // `page` lies beneath the shared variables.
  const own = (name: string): undefined => (name === 'page' ? giveUp() : void names.add(name));
  try {
    return { text: render(new Variables({ own, ownNames: giveUp }, shared)), names: [...names] };
  } catch {
    // A page renders it by itself, and meets the error if it is one.
    return { text: undefined, names: [] };
  }
}

export class SameIncludes {
  /** A page that a trial does not suit must not depend on what that has read, so this is asked before the memo. */
  readonly #trials = new Map<string, Trial>();

  constructor(private readonly ctx: Context) {}

  /** The text of the include `name`, unless this page has to render it. `isLocal` knows the variables of loops and macros. */
  find(
    name: string,
    variables: Variables,
    isLocal: (name: string) => boolean,
    render: (variables: Variables) => string,
  ): string | undefined {
    const id = variables.shared?.id;
    if (id === undefined) return undefined;
    const key = `same ${id} ${name}`;
    const suits = ({ text, names }: Trial): boolean =>
      text !== undefined && names.every((each) => !isLocal(each) && variables.own(each) === undefined);
    const known = this.#trials.get(key);
    if (known && !suits(known)) return undefined;
    const trial = this.ctx.memo(key, () => tryOut(variables, render));
    this.#trials.set(key, trial);
    return trial === known || suits(trial) ? trial.text : undefined;
  }
}
