/**
 * The order check warns of two nodes that stand the wrong way round, such as `drafts` before `frontMatter`. It keeps nothing
 * between builds. Each step has a summary of what it reads and does (run/summary.ts), and each rule first compares the
 * summaries of a pair. Only if those clash does it look at files: at a sample, and at all if that shows a fault.
 */
import { BuildError, type Warning } from '../errors/build-error.js';
import { featureName } from '../graph/node.js';
import { ancestorsOf, type Vertex } from '../graph/plan.js';
import { quoted, unfinished, wrapped } from './contents.js';
import { made, renamed, skipped, unrendered } from './files.js';
import { data, keys } from './keys.js';
import { type DoneNode, type DoneStage, lineOf, nameOf, pairsOf, stagesOf } from './stages.js';
import { moved, removed } from './urls.js';
import { type Conflict, showStage, warningFor } from './words.js';

const RULES = [keys, data, skipped, renamed, made, moved, removed, unfinished, wrapped, quoted];

/** One for each pair of stages, in the graph's order. */
function conflictsIn(stages: readonly DoneStage[]): Conflict[] {
  const conflicts: Conflict[] = [];
  for (const pair of pairsOf(stages)) {
    const [early, late, findings] = [pair.early.stage.vertex, pair.late.vertex, RULES.flatMap((rule) => rule(pair))];
    const known = conflicts.find((each) => each.early === early && each.late === late);
    if (known) known.findings = known.findings.concat(findings);
    else if (findings.length > 0) conflicts.push({ early, late, findings });
  }
  const order = stages.map(({ vertex }) => vertex);
  return conflicts.sort((a, b) => order.indexOf(a.early) - order.indexOf(b.early));
}

export function orderWarnings(vertices: readonly Vertex[], nodes: readonly DoneNode[], cwd: string): Warning[] {
  const stages = stagesOf(vertices, nodes);
  const conflicts = conflictsIn(stages);
  for (const stage of stages) {
    const { vertex } = stage;
    // If the node that renders the pages stands too early, that is the thing to say.
    const findings =
      vertex.node.stage?.isMeant || conflicts.some(({ late }) => late === vertex) ? [] : unrendered(stage);
    if (findings.length > 0) conflicts.push({ early: vertex, late: vertex, findings });
  }
  return conflicts.map((conflict) => warningFor(conflict, cwd));
}

/** A node that only checks finished pages can fail for lack of what later nodes do. They have not run, so left no findings. */
function tooEarly(failed: Vertex, vertices: readonly Vertex[], cwd: string): string[] {
  const recipesOf = ({ node }: Vertex) =>
    vertices.flatMap(({ node: other }) =>
      (other === node || (node.stage && other.stage === node.stage)) && other.recipe.kind === 'metal'
        ? other.recipe
        : [],
    );
  const isChecked = ({ node }: Vertex): boolean => node.recipe.kind === 'metal' && !node.stage?.isMeant;
  const needs = (vertex: Vertex): boolean => recipesOf(vertex).some((recipe) => recipe.needs);
  const onlyChecks = recipesOf(failed).some(
    ({ writes }) => typeof writes === 'object' && !writes.adds?.length && !writes.changes?.length,
  );
  if (!isChecked(failed) || !needs(failed) || !onlyChecks) return [];
  const later = vertices.filter((vertex) => lineOf(vertex).has(failed) && isChecked(vertex) && !needs(vertex));
  const names = new Set(later.map((vertex) => showStage(vertex, cwd)));
  return names.size > 0 ? [`${nameOf(failed)} needs finished pages, but stands before ${[...names].join(', ')}.`] : [];
}

/**
 * `error` with the `warnings` of the `nodes` that were done, and those about their order. A wrong order is named as a cause
 * only if it lies on the way to the node that failed, and affects the file that it failed on.
 */
export function explainFailure(
  error: BuildError,
  warnings: Warning[],
  vertices: readonly Vertex[],
  nodes: readonly DoneNode[],
  cwd: string,
): BuildError {
  const failed = vertices.find(
    (vertex) => featureName(vertex.node) === error.node && !nodes.some((node) => node.vertex === vertex),
  );
  const above = failed ? ancestorsOf(failed) : new Set();
  const canCause = ({ late, findings }: Conflict): boolean =>
    above.has(late) &&
    findings.some(({ file }) => file === undefined || error.path === undefined || file === error.path);
  const conflicts = conflictsIn(stagesOf(vertices, nodes));
  const causes = conflicts.filter(canCause).map((conflict) => warningFor(conflict, cwd).message);
  if (failed) causes.push(...tooEarly(failed, vertices, cwd));
  const others = conflicts.filter((conflict) => !canCause(conflict)).map((conflict) => warningFor(conflict, cwd));
  const { node, createdAt, place, cause, reason } = error;
  const lines = causes.length > 0 ? [reason, 'The order of the nodes may be the cause:', ...causes] : [reason];
  if (causes.length + warnings.length + others.length === 0) return error;
  return new BuildError(lines.join('\n'), { ...place, node, createdAt, cause, warnings: [...warnings, ...others] });
}
