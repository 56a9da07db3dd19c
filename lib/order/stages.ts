/** A graph as the order check sees it: the stages that the user wrote, each with the steps of all its nodes. */
import type { MetalRecipe } from '../graph/node.js';
import { ancestorsOf, type Vertex } from '../graph/plan.js';
import type { Step } from '../run/step.js';
import { type Facts, factsIn } from '../run/summary.js';
import type { Tree } from '../tree/tree.js';

/** What a node with a callback has done. */
export interface DoneNode {
  readonly vertex: Vertex;
  readonly steps: readonly Step[];
  /** The tree before each step, and then the one after the last. */
  readonly trees: readonly Tree[];
  readonly inputs: readonly Tree[];
}

export interface DoneStep extends Facts, Pick<DoneNode, 'vertex' | 'inputs'> {
  readonly step: Step;
  readonly recipe: MetalRecipe;
  readonly input: Tree;
  readonly output: Tree;
}

/** The nodes that one call of a feature made. How they stand to each other is its author's business. */
export interface DoneStage extends Facts {
  /** The node that gives its result. */
  readonly last: Vertex;
  readonly steps: readonly DoneStep[];
  /** The steps whose changes go into its result, as those of a node that only looks around for another do not. */
  readonly main: readonly DoneStep[];
  /** What any of its nodes has said that it needs. */
  readonly needs: MetalRecipe['needs'];
}

/** A step `early` of a `stage`, and a `late` stage that gets the files which the step has seen in its input `slot`. */
export interface Pair {
  readonly early: DoneStep;
  readonly stage: DoneStage;
  readonly late: DoneStage;
  readonly slot: number;
  /** Whether `late` also gets what `early` made of them. */
  readonly isInLine: boolean;
  /** Whether the earlier feature is used again, by `late` or further on. */
  readonly isRepeated: boolean;
  readonly site: readonly DoneStage[];
}

/** The name that the user wrote. */
export const nameOf = ({ node }: Vertex): string => node.call?.name ?? node.name;

/** `name` is a key, with dots for one below the top of data, or `path`. */
export const foresees = ({ recipe }: DoneStep, name: string): boolean =>
  recipe.foresees.some((each) => name === each || name.startsWith(`${each}.`));

const lines = new WeakMap<Vertex, ReadonlySet<Vertex>>();

/** The nodes whose files pass on to `vertex`, with itself. Those of a tree that a node only `uses` do not. */
export function lineOf(vertex: Vertex): ReadonlySet<Vertex> {
  const passing = vertex.node.recipe.kind === 'metal' ? vertex.inputs.slice(0, 1) : vertex.inputs;
  if (!lines.has(vertex)) lines.set(vertex, new Set([...passing.flatMap((input) => [...lineOf(input)]), vertex]));
  return lines.get(vertex) as ReadonlySet<Vertex>;
}

/** The stages that the files of `stage` go on to pass, with itself. */
export const onwardFrom = (stage: DoneStage, site: readonly DoneStage[]): DoneStage[] =>
  site.filter(({ last }) => lineOf(last).has(stage.last));

const stepsOf = ({ vertex, steps, trees, inputs }: DoneNode): DoneStep[] =>
  steps.flatMap((step, at) => {
    const [input, output, recipe] = [trees[at] as Tree, trees[at + 1] as Tree, vertex.node.recipe as MetalRecipe];
    // Most code only calls `each`.
    if (step.head.kind === 'code' && step.numbered.size === 0 && input === output) return [];
    return { ...factsIn([step.head.summary]), step, vertex, recipe, input, output, inputs: inputs.with(0, input) };
  });

/** In the graph's order. A feature that calls others between its own nodes, as a theme does, counts as several stages. */
export function stagesOf(vertices: readonly Vertex[], nodes: readonly DoneNode[]): DoneStage[] {
  const lastOf = (vertex: Vertex): Vertex => {
    const { call } = vertex.node;
    const next = call && vertices.find(({ node, inputs }) => node.call === call && inputs.includes(vertex));
    return next ? lastOf(next) : vertex;
  };
  const lasts = nodes.map(({ vertex }) => lastOf(vertex));
  return vertices.flatMap((last) => {
    const steps = nodes.filter((_, at) => lasts[at] === last).flatMap(stepsOf);
    const main = steps.filter(({ vertex }) => lineOf(last).has(vertex));
    const facts = factsIn(main.map(({ step }) => step.head.summary));
    const needs = steps.find(({ recipe }) => recipe.needs)?.recipe.needs;
    return steps.length > 0 ? { ...facts, last, steps, main, needs } : [];
  });
}

/** Gives the pairs that `late` makes with the steps of any other stage. */
export function pairsWith(late: DoneStage, site: readonly DoneStage[]): (stage: DoneStage) => Pair[] {
  const [above, line] = [ancestorsOf(late.last), lineOf(late.last)];
  const names = onwardFrom(late, site).map(({ last }) => nameOf(last));
  return (stage) =>
    stage.steps.flatMap((early) => {
      const { vertex } = early;
      if (stage === late || !above.has(vertex)) return [];
      const isRepeated = nameOf(stage.last) !== 'metal' && names.includes(nameOf(stage.last));
      return vertex.inputs.flatMap((input, slot) =>
        line.has(input) ? { early, stage, late, slot, isInLine: slot === 0 && line.has(vertex), isRepeated, site } : [],
      );
    });
}
