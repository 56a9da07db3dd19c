/**
 * The order check warns of two nodes that stand the wrong way round, such as `drafts` before `frontMatter`. It keeps nothing
 * between builds. Each step has a summary of what it reads and does (run/summary.ts), and each rule first compares the
 * summaries of a pair. Only if those clash does it look at files: at a sample, and at all if that shows a fault.
 */
import { BuildError, type Warning } from '../errors/build-error.js';
import { featureName, type MetalRecipe } from '../graph/node.js';
import { ancestorsOf, type Vertex } from '../graph/plan.js';
import { quoted, unfinished, wrapped } from './contents.js';
import { made, renamed, skipped, unrendered } from './files.js';
import { data, keys } from './keys.js';
import { type DoneNode, type DoneStage, lineOf, nameOf, pairsWith, stagesOf } from './stages.js';
import { moved, removed } from './urls.js';
import { type Conflict, showStage, sourceOf, warningFor } from './words.js';

const RULES = [keys, data, skipped, renamed, made, moved, removed, unfinished, wrapped, quoted];

const isChecked = ({ node }: Vertex): boolean => !node.call?.isMeant;

/** One for each pair of stages, in the graph's order. */
function conflictsIn(site: readonly DoneStage[]): Conflict[] {
  const checked = site.filter(({ last }) => isChecked(last));
  const lates = checked.map((late) => [late.last, pairsWith(late, site)] as const);
  return checked.flatMap((stage) =>
    lates.flatMap(([late, pairsOf]) => {
      const findings = pairsOf(stage).flatMap((pair) => RULES.flatMap((rule) => rule(pair)));
      return findings.length > 0 ? { early: stage.last, late, findings } : [];
    }),
  );
}

export function orderWarnings(vertices: readonly Vertex[], nodes: readonly DoneNode[], cwd: string): Warning[] {
  const site = stagesOf(vertices, nodes);
  const conflicts = conflictsIn(site);
  // If the node that renders the pages stands too early, that is the thing to say.
  for (const stage of site.filter(({ last }) => isChecked(last) && !conflicts.some(({ late }) => late === last))) {
    const findings = unrendered(stage, site);
    if (findings.length > 0) conflicts.push({ early: stage.last, late: stage.last, findings });
  }
  return conflicts.map((conflict) => warningFor(conflict, cwd));
}

/** A node that only checks finished pages can fail for lack of what later nodes do. They have not run, so left no findings. */
function tooEarly(failed: Vertex, vertices: readonly Vertex[], cwd: string): string[] {
  const recipesOf = (own: Vertex): MetalRecipe[] =>
    vertices
      .filter((other) => other === own || (own.node.call && other.node.call === own.node.call))
      .flatMap(({ node: { recipe } }) => (recipe.kind === 'metal' ? recipe : []));
  const needs = (vertex: Vertex): boolean => recipesOf(vertex).some((recipe) => recipe.needs);
  const onlyChecks = recipesOf(failed).some(
    ({ writes }) => typeof writes === 'object' && !writes.adds && !writes.changes,
  );
  if (!isChecked(failed) || !needs(failed) || !onlyChecks) return [];
  const later = vertices.filter(
    (vertex) =>
      vertex.node.recipe.kind === 'metal' && lineOf(vertex).has(failed) && isChecked(vertex) && !needs(vertex),
  );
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
    above.has(late) && findings.some(({ file }) => !file || error.path === undefined || sourceOf(file) === error.path);
  const conflicts = conflictsIn(stagesOf(vertices, nodes));
  const causes = conflicts.filter(canCause).map((conflict) => warningFor(conflict, cwd).message);
  if (failed) causes.push(...tooEarly(failed, vertices, cwd));
  const others = conflicts.filter((conflict) => !canCause(conflict)).map((conflict) => warningFor(conflict, cwd));
  const { node, createdAt, place, cause, reason } = error;
  const lines = causes.length > 0 ? [reason, 'The order of the nodes may be the cause:', ...causes] : [reason];
  if (causes.length + warnings.length + others.length === 0) return error;
  return new BuildError(lines.join('\n'), { ...place, node, createdAt, cause, warnings: [...warnings, ...others] });
}
