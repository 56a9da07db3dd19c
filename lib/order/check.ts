import type { CacheRecord } from '../cache/cache.js';
import { BuildError, type Warning } from '../errors/build-error.js';
import type { Vertex } from '../graph/plan.js';
import { hash } from '../tree/hash.js';
import { Stored } from '../tree/stored.js';
import { quoted, unfinished, wrapped } from './contents.js';
import { made, moved, removed, renamed, skipped } from './files.js';
import { keys, missedData } from './keys.js';
import { below, type Done, type Pair, pairsOf, placed } from './places.js';
import type { Finding, Rule } from './rule.js';
import { Traits, type TraitsJson } from './traits.js';
import { leavesUnrendered, unrenderedBy } from './unrendered.js';
import { type Conflict, summarise, tooEarly, warningsFor } from './words.js';

const RULES = Object.entries({ keys, skipped, renamed, made, moved, removed, unfinished, wrapped, quoted });

/** A node's latest update. */
export interface Progress extends Done {
  /** Differ when its steps or its inputs do: as they were before the update, and as they are. */
  readonly stamps: readonly [before: string | undefined, now: string];
}

/** What one rule has found for one pair of steps. `grounds` is what the rule's `suspects` gave. */
interface Case {
  grounds: string | true;
  findings: [id: string, findings: Finding[]][];
}

interface Known {
  traits: TraitsJson;
  cases: Record<string, Case>;
}

/** Its head is the summaries as JSON, and then the label and stamp of each node that it is for. */
type OrderRecord = CacheRecord<string[]>;

function allFiles({ about }: Rule, { early, late }: Pair): string[] {
  const { edited, created, parents } = (about === 'edited earlier' ? early : late).step.patch;
  return about === 'made' ? [...created.keys(), ...parents.keys()] : edited.keys();
}

/** Looks again at the files that were touched, and at those whose findings rest on one. */
function follow(rule: Rule, pair: Pair, grounds: Case['grounds'], before: Case | undefined, traits: Traits): Case {
  const [early, late, last] = [pair.early.node.touched, pair.late.node.touched, pair.last.touched];
  const isKnown = early && late && (before?.grounds ?? true) === grounds;
  const findings = new Map(isKnown ? before?.findings : []);
  const ids = new Set(isKnown ? [...early, ...late] : allFiles(rule, pair));
  const isTouched = (id: string): boolean => !last || last.has(id) || ids.has(id);
  const isShaken = ({ on }: Finding): boolean => on === true || on?.some(isTouched) === true;
  for (const [id] of [...findings].filter(([, found]) => found.some(isShaken))) ids.add(id);
  for (const id of ids) {
    const found = rule.find(pair, id, traits);
    if (found.length > 0) findings.set(id, found);
    else findings.delete(id);
  }
  return { grounds, findings: [...findings] };
}

function examine(
  nodes: readonly Done[],
  before: Known | undefined,
  vertices: readonly Vertex[],
): { known: Known; conflicts: Conflict[] } {
  const traits = new Traits(before?.traits ?? {});
  const cases: Known['cases'] = {};
  const conflicts: Conflict[] = [];
  const all = placed(nodes);
  for (const pair of pairsOf(nodes, all)) {
    const { early, late, slot } = pair;
    let findings = missedData(pair);
    for (const [name, rule] of RULES) {
      const grounds = rule.suspects(pair, traits);
      if (!grounds) continue;
      const key = `${early.key} ${slot} ${late.key} ${name}`;
      cases[key] = follow(rule, pair, grounds, before?.cases[key], traits);
      findings = findings.concat(cases[key].findings.flatMap(([, found]) => found.filter((each) => !each.isMended)));
    }
    if (findings.length > 0) conflicts.push({ early: early.node.vertex.label, late: late.node.vertex.label, findings });
  }
  for (const place of all.flatMap(({ places }) => places).filter((each) => leavesUnrendered(each, traits))) {
    const [{ vertex }, key] = [place.node, `${place.key} unrendered`];
    const line = new Set([vertex, ...below(vertex, vertices)]);
    const later = nodes.filter((node) => line.has(node.vertex));
    cases[key] = { grounds: true, findings: unrenderedBy(place, later, before?.cases[key]?.findings) };
    const findings = cases[key].findings.flatMap(([, found]) => found);
    // If the node that renders them stands too early, that is the thing to say.
    const isSaid = conflicts.some(({ late }) => late === vertex.label);
    if (findings.length > 0 && !isSaid) conflicts.push({ early: vertex.label, late: vertex.label, findings });
  }
  return { known: { traits: traits.toJSON(), cases }, conflicts };
}

/** A function of its own, so that the closure keeps no earlier build alive. */
const storedOf = (known: Known): Stored => Stored.of(() => known);

/** Keeps the warnings about the order of nodes up to date. It looks only at the files that a build has touched. */
export class OrderCheck {
  /** Differs when the same steps could give other findings. */
  readonly key: string;
  record: OrderRecord | undefined;
  #known: Known | undefined;

  constructor(
    private readonly vertices: readonly Vertex[],
    private readonly cwd: string,
  ) {
    const stages = vertices.map(({ node }) => node.stage);
    const shapeOf = ({ label, inputs, node: { stage, recipe } }: Vertex): unknown => [
      label,
      inputs.map((input) => input.label),
      stage && [stages.indexOf(stage), stage.name, stage.isMeant],
      recipe.kind === 'metal' ? [recipe.foresees, recipe.needs] : recipe.kind === 'split' && recipe.pattern,
    ];
    this.key = hash(JSON.stringify(vertices.map(shapeOf)));
  }

  /** `recalled` is what an earlier process left. */
  update(nodes: readonly Progress[], recalled: OrderRecord | undefined): Warning[] {
    this.record ??= recalled?.key === this.key ? recalled : undefined;
    const stamps = nodes.map(({ vertex, stamps }) => `${vertex.label} ${stamps[1]}`);
    if (String(this.record?.head.slice(1)) !== String(stamps)) {
      const { known, conflicts } = this.#examine(nodes);
      const head = [JSON.stringify(summarise(conflicts, this.vertices)), ...stamps];
      this.record = { key: this.key, head, body: storedOf(known) };
      this.#known = known;
    }
    return warningsFor(JSON.parse(this.record?.head[0] ?? '[]'), this.vertices, this.cwd);
  }

  /** `error` with the warnings about the `nodes` that were done before it, since a wrong order is a likely cause. */
  explain(error: BuildError, nodes: readonly Progress[], recalled: OrderRecord | undefined): BuildError {
    this.record ??= recalled?.key === this.key ? recalled : undefined;
    const { vertices, cwd } = this;
    // What would render a page may not have run yet.
    const conflicts = this.#examine(nodes).conflicts.filter(({ early, late }) => early !== late);
    const warnings = warningsFor(summarise(conflicts, vertices), vertices, cwd);
    const done = new Set(nodes.map(({ vertex }) => vertex));
    const failed = vertices.find((vertex) => vertex.node.name === error.node && !done.has(vertex));
    const causes = [...warnings.map(({ message }) => message), ...(failed ? tooEarly(failed, vertices, cwd) : [])];
    if (causes.length === 0) return error;
    const { node, createdAt, place, cause } = error;
    const reason = [error.reason, 'The order of the nodes may be the cause:', ...causes].join('\n');
    return new BuildError(reason, { ...place, node, createdAt, cause });
  }

  #examine(nodes: readonly Progress[]): ReturnType<typeof examine> {
    const checked = new Set(this.record?.head);
    const since = ({ vertex, stamps, touched }: Progress): Done['touched'] => {
      if (checked.has(`${vertex.label} ${stamps[1]}`)) return new Set();
      return checked.has(`${vertex.label} ${stamps[0]}`) ? touched : undefined;
    };
    this.#known ??= this.record?.body?.open().json as Known | undefined;
    return examine(
      nodes.map((node) => ({ ...node, touched: since(node) })),
      this.#known,
      this.vertices,
    );
  }
}
