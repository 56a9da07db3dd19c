/** A graph as the order check sees it: the stages that the user wrote, each with the steps of all its nodes. */
import type { MetalRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import type { Step } from '../run/step.js';
import type { Verb } from '../run/summary.js';
import type { Pattern } from '../tree/glob.js';
import type { Tree } from '../tree/tree.js';

/** What a node with a callback has done. */
export interface DoneNode {
  readonly vertex: Vertex;
  readonly steps: readonly Step[];
  /** The tree before each step, and then the one after the last. */
  readonly trees: readonly Tree[];
  readonly inputs: readonly Tree[];
}

/** The name that the user wrote. */
export const nameOf = ({ node }: Vertex): string => node.stage?.name ?? node.name;

const lines = new WeakMap<Vertex, ReadonlySet<Vertex>>();

/** The nodes whose files pass on to `vertex`, with itself. Those of a tree that a node only `uses` do not. */
export function lineOf(vertex: Vertex): ReadonlySet<Vertex> {
  const passing = vertex.node.recipe.kind === 'metal' ? vertex.inputs.slice(0, 1) : vertex.inputs;
  if (!lines.has(vertex)) lines.set(vertex, new Set([...passing.flatMap((input) => [...lineOf(input)]), vertex]));
  return lines.get(vertex) as ReadonlySet<Vertex>;
}

/** The patterns of the branches that a node is in. */
export function branchesOf(vertex: Vertex): Pattern[] {
  const line = [...lineOf(vertex)];
  const closed = line.flatMap(({ node, inputs }) => (node.recipe.kind === 'rejoin' ? inputs[0] : []));
  return line.flatMap((each) =>
    each.node.recipe.kind === 'split' && !closed.includes(each) ? [each.node.recipe.pattern] : [],
  );
}

/** The summaries of one or more steps. */
class Facts {
  readonly #byVerb = new Map<string, string[]>();

  protected learn({ head }: Step): void {
    for (const fact of Object.keys(head.summary)) {
      const verb = fact.slice(0, fact.indexOf(' '));
      this.#byVerb.set(verb, [...new Set(this.#byVerb.get(verb)).add(fact.slice(verb.length + 1))]);
    }
  }

  /** The keys or types that follow any of these verbs. */
  all(...verbs: Verb[]): string[] {
    return verbs.flatMap((verb) => this.#byVerb.get(verb) ?? []);
  }

  does(...verbs: Verb[]): boolean {
    return verbs.some((verb) => this.#byVerb.has(verb));
  }
}

export class DoneStep extends Facts {
  readonly step: Step;
  readonly vertex: Vertex;
  readonly recipe: MetalRecipe;
  readonly input: Tree;
  readonly output: Tree;
  /** The trees that it read, by slot. */
  readonly world: readonly Tree[];

  constructor(
    readonly stage: DoneStage,
    { vertex, steps, trees, inputs }: DoneNode,
    at: number,
  ) {
    super();
    [this.step, this.input, this.output] = [steps[at] as Step, trees[at] as Tree, trees[at + 1] as Tree];
    [this.vertex, this.recipe, this.world] = [vertex, vertex.node.recipe as MetalRecipe, inputs.with(0, this.input)];
    this.learn(this.step);
  }

  /** `name` is a key, with dots for one below the top of data, or `path`. */
  foresees(name: string): boolean {
    return this.recipe.foresees.some((each) => name === each || name.startsWith(`${each}.`));
  }
}

/** The nodes that one call of a feature made. How they stand to each other is its author's business. */
export class DoneStage extends Facts {
  /** Its first node with a callback, which gives it its name and its line in the Brocfile. */
  readonly vertex: Vertex;
  readonly line: ReadonlySet<Vertex>;
  readonly steps: DoneStep[];
  /** The steps whose changes go into its result, as those of a node that only looks around for another do not. */
  readonly main: DoneStep[];
  readonly needs: boolean;

  /** `site` has all stages. */
  constructor(
    vertices: readonly Vertex[],
    nodes: readonly DoneNode[],
    readonly site: readonly DoneStage[],
  ) {
    super();
    this.vertex = (nodes[0] as DoneNode).vertex;
    this.line = lineOf(vertices.at(-1) as Vertex);
    // Most code only calls `each`.
    const isIdle = ({ step, input, output }: DoneStep): boolean =>
      step.head.kind === 'code' && step.numbered.size === 0 && input === output;
    this.steps = nodes
      .flatMap((node) => node.steps.map((_, at) => new DoneStep(this, node, at)))
      .filter((step) => !isIdle(step));
    this.main = this.steps.filter(({ vertex }) => this.line.has(vertex));
    this.needs = this.steps.some(({ recipe }) => recipe.needs);
    for (const { step } of this.main) this.learn(step);
  }

  /** The stages that its files go on to pass, with itself. */
  get onward(): DoneStage[] {
    const last = [...this.line].at(-1) as Vertex;
    return this.site.filter(({ line }) => line.has(last));
  }
}

/** In the graph's order. A feature that calls others between its own nodes, as a theme does, counts as several stages. */
export function stagesOf(vertices: readonly Vertex[], nodes: readonly DoneNode[]): DoneStage[] {
  const groups: Vertex[][] = [];
  for (const vertex of vertices) {
    const { stage } = vertex.node;
    const group = stage && groups.findLast(([first]) => first?.node.stage === stage);
    const isBetween = (other: Vertex): boolean =>
      other.node.stage !== stage && group?.some((own) => lineOf(other).has(own)) === true;
    if (group && ![...lineOf(vertex)].some(isBetween)) group.push(vertex);
    else groups.push([vertex]);
  }
  const site: DoneStage[] = [];
  for (const group of groups) {
    const done = nodes.filter(({ vertex }) => group.includes(vertex));
    if (done.length > 0) site.push(new DoneStage(group, done, site));
  }
  return site;
}

/** A step, and a later stage that gets files which the step has seen. */
export interface Pair {
  readonly early: DoneStep;
  readonly late: DoneStage;
  /** In which of its inputs the step has seen them. */
  readonly slot: number;
  /** Whether the stage also gets what the step made of them. */
  readonly isInLine: boolean;
  /** Whether the step's feature is used again, by that stage or further on. */
  readonly isRepeated: boolean;
}

export function* pairsOf(stages: readonly DoneStage[]): Generator<Pair> {
  const checked = stages.filter(({ vertex }) => !vertex.node.stage?.isMeant);
  for (const late of checked) {
    const earlier = new Set([...late.line].slice(-1));
    for (const { inputs } of earlier) for (const input of inputs) earlier.add(input);
    const names = late.onward.map(({ vertex }) => nameOf(vertex)).filter((name) => name !== 'metal');
    for (const early of checked.flatMap((stage) => (stage === late ? [] : stage.steps))) {
      const { vertex } = early;
      if (!earlier.has(vertex)) continue;
      for (const [slot, input] of vertex.inputs.entries())
        if (late.line.has(input))
          yield {
            early,
            late,
            slot,
            isInLine: slot === 0 && late.line.has(vertex),
            isRepeated: names.includes(nameOf(vertex)),
          };
    }
  }
}
