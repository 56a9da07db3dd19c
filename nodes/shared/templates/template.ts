/** A template, and where errors in it lie. Spread it into a `BuildError`'s options beside `line`. */
export interface Template {
  /** In the tree that `input` names, or else in the node's own. */
  readonly path: string;
  readonly input: string | undefined;
  readonly text: string;
}
