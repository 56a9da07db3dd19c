/**
 * One call of a feature, or of a function given to `pipe`. A call often makes several nodes, and the user knows only the
 * call. So each node records the call that made it, and warnings, timings and the drawn graph speak of that.
 */
export interface FeatureCall {
  /** The feature's name. Without it, each node goes by its own. */
  readonly name: string | undefined;
  /** Whether it was wrapped in `onPurpose`, and so gets no warning about order. */
  readonly isMeant: boolean;
  /** The name of the function that was called, also if that is no `feature`. */
  readonly called?: string;
  /** The call within which this one was made. */
  readonly outer?: FeatureCall;
}

let current: FeatureCall | undefined;
let meant = false;

/** The innermost feature that is making its nodes right now. */
export const currentCall = (): FeatureCall | undefined =>
  current ?? (meant ? { name: undefined, isMeant: true } : undefined);

export function inCall<Value>(
  { name, called }: Partial<Pick<FeatureCall, 'name' | 'called'>>,
  make: () => Value,
): Value {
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
      return inCall({ called: make.name }, () => make(...args));
    } finally {
      meant = outer;
    }
  };
  return Object.defineProperties(marked, { name: { value: make.name }, length: { value: make.length } }) as Make;
}
