/** A step of the pipeline as the user wrote it. One call of a feature often makes several nodes. */
export interface Stage {
  /** The feature's name. Without it, each node goes by its own. */
  readonly name: string | undefined;
  /** Whether the user has said that it stands where it does on purpose. */
  readonly isMeant: boolean;
  /** The name of the function that was called, also if that is no `feature`. */
  readonly called?: string;
  /** The stage whose function made this call. */
  readonly outer?: Stage;
}

let current: Stage | undefined;
let meant = false;

/** The innermost feature that is making its nodes right now. */
export const currentStage = (): Stage | undefined =>
  current ?? (meant ? { name: undefined, isMeant: true } : undefined);

export function inStage<Value>({ name, called }: Partial<Pick<Stage, 'name' | 'called'>>, make: () => Value): Value {
  const outer = current;
  current = { name, isMeant: meant, called, outer };
  try {
    return make();
  } finally {
    current = outer;
  }
}

/** The same feature, which gives no warning about its place among the other nodes. */
export function onPurpose<Make extends (...args: never[]) => unknown>(make: Make): Make {
  const marked = (...args: never[]): unknown => {
    const outer = meant;
    meant = true;
    try {
      return inStage({ called: make.name }, () => make(...args));
    } finally {
      meant = outer;
    }
  };
  return Object.defineProperties(marked, { name: { value: make.name }, length: { value: make.length } }) as Make;
}
