/** A step of the pipeline as the user wrote it. One call of a feature often makes several nodes. */
export interface Stage {
  /** The feature's name. Without it, each node goes by its own. */
  readonly name: string | undefined;
  /** Whether the user has said that it stands before later steps on purpose. */
  readonly isEarly: boolean;
}

let current: Stage | undefined;
let early = false;

/** The innermost feature that is making its nodes right now. */
export const currentStage = (): Stage | undefined =>
  current ?? (early ? { name: undefined, isEarly: true } : undefined);

export function inStage<Value>(name: string | undefined, make: () => Value): Value {
  const outer = current;
  current = { name, isEarly: early };
  try {
    return make();
  } finally {
    current = outer;
  }
}

/** The same feature, which gives no warning for looking at something that a later node sets or changes. */
export function onPurpose<Make extends (...args: never[]) => unknown>(make: Make): Make {
  const marked = (...args: never[]): unknown => {
    const outer = early;
    early = true;
    try {
      return inStage(undefined, () => make(...args));
    } finally {
      early = outer;
    }
  };
  return Object.defineProperties(marked, { name: { value: make.name }, length: { value: make.length } }) as Make;
}
