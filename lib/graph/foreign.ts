/** How other tools' plugins become nodes, and nodes theirs. The graph knows no such tool: each bridge signs up here. */

/** Each bridge adds the type of what it takes as an input. */
// biome-ignore lint/suspicious/noEmptyInterface: the bridges declare its members
export interface ForeignInputs {}

export interface Bridge {
  takes(value: unknown): boolean;
  /** `user` names the function that was given the value, for errors. */
  toNode(value: unknown, user: string): object;
}

export const bridges: Bridge[] = [];
