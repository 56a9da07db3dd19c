/**
 * The law: an incremental build equals a clean build, byte for byte.
 *
 * A scenario is a module in scenarios/ whose default export has:
 * - `graph(project, variant)`: makes the graph afresh, as a Brocfile would;
 * - `variants`, if the graph has several forms: an arbitrary of them. A restart may bring another, as an edit to a Brocfile does;
 * - `groups`: a list of `{ paths, contents, required, fields }`. Each of the paths may hold a value of the arbitrary
 *   `contents`, and files are renamed within their group. `required` files are there at first and seldom removed.
 *   `fields` maps front matter keys to arbitraries, and `contents` is then the body, so that edits can be small.
 */
import assert from 'node:assert/strict';
import { BuildError } from 'brocsmith';
import fc from 'fast-check';
import fs from 'fs-extra';
import { buildAsCommand } from '../support/engine.js';
import { cleanUp, Project, page } from '../support/project.js';

const STEPS_PER_RUN = 20;

function documents({ contents, fields = {} }) {
  return fc.record({ body: contents, fields: fc.record(fields, { noNullPrototype: true }) });
}

function edits(group) {
  const path = fc.constantFrom(...group.paths);
  const keys = Object.keys(group.fields ?? {});
  const edit = (kind, weight, rest = {}) => ({
    weight,
    arbitrary: fc.record({ kind: fc.constant(kind), path, ...rest }),
  });
  return fc.oneof(
    edit('write', 8, { document: documents(group) }),
    edit('body', 8, { document: documents(group) }),
    ...(keys.length > 0 ? [edit('field', 20, { document: documents(group), key: fc.constantFrom(...keys) })] : []),
    edit('remove', group.required ? 1 : 5),
    edit('rename', group.required ? 1 : 5, { to: path }),
  );
}

function histories({ groups, variants = fc.constant(undefined) }) {
  const files = groups.flatMap((group) =>
    group.paths.map((path) =>
      fc.tuple(fc.constant(path), group.required ? documents(group) : fc.option(documents(group), { freq: 4 })),
    ),
  );
  const step = fc.record({
    edits: fc.array(fc.oneof(...groups.map((group) => ({ weight: group.paths.length, arbitrary: edits(group) }))), {
      maxLength: 3,
    }),
    // The same builder again, a new one, the command, or the command in a checkout that has the cache and no output.
    way: fc.constantFrom('again', 'again', 'again', 'anew', 'anew', 'command', 'command', 'checkout'),
    variant: fc.oneof({ weight: 5, arbitrary: fc.constant(null) }, variants),
  });
  return fc.record({
    files: fc.tuple(...files),
    variant: variants,
    steps: fc.array(step, { maxLength: STEPS_PER_RUN, size: 'max' }),
  });
}

/** The source files, on disk and as documents. */
class Sources {
  documents = new Map();

  constructor(project, groups) {
    this.project = project;
    this.withFields = new Set(groups.flatMap(({ fields, paths }) => (fields ? paths : [])));
  }

  set(path, document) {
    this.documents.set(path, document);
    const text = document && (this.withFields.has(path) ? page(document.fields, document.body) : document.body);
    this.project.write({ [path]: text ?? null });
  }

  apply({ kind, path, to, key, document }) {
    const old = this.documents.get(path);
    if (kind === 'remove') this.set(path, undefined);
    else if (kind === 'rename') {
      if (!old || to === path) return;
      fs.moveSync(this.project.path(path), this.project.path(to), { overwrite: true });
      this.documents.set(to, old).delete(path);
    } else if (kind === 'write' || !old) this.set(path, document);
    else if (kind === 'body') this.set(path, { ...old, body: document.body });
    else this.set(path, { ...old, fields: { ...old.fields, [key]: document.fields[key] } });
  }
}

function failed(error) {
  if (!(error instanceof BuildError)) throw error;
  return { error: [error.node, error.path, error.line, error.reason] };
}

function outcomeOf(build) {
  return build.then((result) => {
    const files = Object.keys(result.files).map((path) => [path, result.bytes(path).toString('latin1')]);
    return { files: Object.fromEntries(files), warnings: result.warnings };
  }, failed);
}

async function replay(scenario, { files, variant: first, steps }, tally) {
  const project = new Project();
  const sources = new Sources(project, scenario.groups);
  for (const [path, document] of files) {
    fs.ensureDirSync(project.path(`${path}/..`));
    sources.set(path, document);
  }
  let variant = first;
  let builder;
  let lastGood = { output: {}, documents: new Map(sources.documents) };
  const build = (way) => {
    const options = { cwd: project.cwd, cacheDir: '.cache', outputPath: 'dist' };
    if (way === 'again' || way === 'anew') {
      builder ??= project.builder(scenario.graph(project, variant), options);
      return outcomeOf(builder.build());
    }
    return buildAsCommand(scenario.graph(project, variant), options).then(
      (warnings) => ({ files: project.contents('dist', 'latin1'), warnings }),
      failed,
    );
  };
  for (const step of [{ edits: [], way: 'anew' }, ...steps]) {
    for (const edit of step.edits) sources.apply(edit);
    if (step.way !== 'again') {
      await builder?.close();
      builder = undefined;
      variant = step.variant ?? variant;
    }
    if (step.way === 'checkout') {
      project.write({ dist: null });
      lastGood.output = {};
    }
    const clean = await outcomeOf(project.build(scenario.graph(project, variant)));
    assert.deepEqual(await build(step.way), clean);
    assert.deepEqual(project.contents('dist', 'latin1'), clean.files ?? lastGood.output);
    tally.steps++;
    if (clean.files) {
      tally.built++;
      lastGood = { output: clean.files, documents: new Map(sources.documents) };
    } else {
      // As a writer would, undo what broke the build, or most later steps would only compare errors.
      for (const [path] of files) {
        if (sources.documents.get(path) !== lastGood.documents.get(path))
          sources.set(path, lastGood.documents.get(path));
      }
      if (tally.built === tally.builtBefore) return;
    }
  }
}

/** Checks the law on random histories of a scenario, for at least `steps` builds. Resolves to how many were compared. */
export async function checkLaw(scenario, { steps, seed, shrink = true }) {
  const tally = { steps: 0, built: 0, builtBefore: 0 };
  const property = fc.asyncProperty(histories(scenario), (history) => {
    tally.builtBefore = tally.built;
    return replay(scenario, history, tally).finally(cleanUp);
  });
  for (let round = 0; tally.steps < steps; round++) {
    await fc.assert(property, {
      seed: seed + round,
      numRuns: 2,
      unbiased: true,
      endOnFailure: !shrink,
      interruptAfterTimeLimit: 120_000,
    });
  }
  assert.ok(
    tally.built * 2 > tally.steps,
    `Only ${tally.built} of ${tally.steps} builds succeeded, so little was compared.`,
  );
  return tally;
}
