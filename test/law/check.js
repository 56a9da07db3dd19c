/**
 * The law: an incremental build equals a clean build, byte for byte.
 *
 * A scenario is a module in scenarios/ whose default export has:
 * - `graph(project, variant)`: makes the graph afresh, as a Brocfile would;
 * - `variants`, if the graph has several forms: an arbitrary of them. A restart may bring another, as an edit to a Brocfile does;
 * - `groups`: a list of `{ paths, contents, required, fields }`. Each of the paths may hold a value of the arbitrary
 *   `contents`, and files are renamed within their group. `required` files are there at first and seldom removed.
 *   `fields` maps front matter keys to arbitraries, and `contents` is then the body, so that edits can be small.
 *
 * In every scenario a restart may also change options and the order of nodes (tweaks.js), and somebody puts files of
 * their own into the output, of which no byte may be lost (output-folder.js). Some builds are
 * those of a server, which is asked for pages while its work is unfinished (serving.js). With BROCSMITH_TEST_THREADS=yes, every
 * step that can go to another thread does (threads.js).
 */
import assert from 'node:assert/strict';
import { BuildError } from 'brocsmith';
import fc from 'fast-check';
import fs from 'fs-extra';
import { buildAsCommand } from '../support/engine.js';
import { cleanUp, Project, page } from '../support/project.js';
import { intrusions, OutputFolder } from './output-folder.js';
import { Serving, visits } from './serving.js';
import { SHARES_WORK, shareWork } from './threads.js';
import { tweaked, tweaks } from './tweaks.js';

const STEPS_PER_RUN = 20;
/** The same builder or server again, a new builder, a new server, the command, or that in a checkout with a cache and no output. */
const WAYS = { again: 7, anew: 2, serve: 3, command: 3, checkout: 1 };
/** Starting a thread takes as long as thirty builds, so there are fewer restarts with them. */
const ways = fc.oneof(
  ...Object.entries({ ...WAYS, ...(SHARES_WORK && { again: 30 }) }).map(([way, weight]) => ({
    weight,
    arbitrary: fc.constant(way),
  })),
);

export const COUNTS = [
  'steps',
  'built',
  'reconfigured',
  'foreign',
  'pages',
  'early',
  'unfinished',
  'shared',
  'closures',
];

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
    way: ways,
    visit: visits,
    variant: fc.oneof({ weight: 5, arbitrary: fc.constant(null) }, variants),
    tweaks: fc.oneof({ weight: 2, arbitrary: fc.constant(null) }, tweaks),
    intrusions,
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
    const outcome = { files: Object.fromEntries(files), warnings: result.warnings };
    return Object.defineProperty(outcome, 'data', { get: () => result.data });
  }, failed);
}

async function replay(scenario, { files, variant, steps }, tally, name) {
  const project = new Project();
  const sources = new Sources(project, scenario.groups);
  const output = new OutputFolder(project);
  for (const [path, document] of files) {
    fs.ensureDirSync(project.path(`${path}/..`));
    sources.set(path, document);
  }
  let brocfile = { variant, tweaks: [] };
  let [builder, server] = [];
  let lastGood;
  const graph = () => tweaked(() => scenario.graph(project, brocfile.variant), brocfile.tweaks);
  const build = (way) => {
    const options = { cwd: project.cwd, cacheDir: '.cache', outputPath: 'dist' };
    // The command gives no files. The output folder shows them.
    if (way === 'command' || way === 'checkout') {
      return buildAsCommand(graph(), options).then((warnings) => ({ warnings }), failed);
    }
    builder ??= project.builder(graph(), options);
    return outcomeOf(builder.build());
  };
  const restart = async (next) => {
    await builder?.close();
    await server?.close();
    [builder, server, brocfile] = [undefined, undefined, next];
  };
  if (SHARES_WORK) shareWork(project, () => ({ scenario: name, ...brocfile }), tally);
  const compareBuilt = async ({ way, intrusions }, clean) => {
    tally.foreign += output.intrude(intrusions, clean.files);
    const { warnings = [], ...outcome } = await build(way);
    const isOfOutput = ({ node }) => node === 'output';
    assert.deepEqual(
      outcome.error
        ? outcome
        : { files: clean.files, ...outcome, warnings: warnings.filter((one) => !isOfOutput(one)) },
      clean,
    );
    output.check(
      clean.files,
      warnings.filter(isOfOutput).map(({ message }) => message),
    );
  };
  const compareServed = async ({ visit }, clean) => {
    server ??= new Serving(project, graph(), tally);
    const ended = await server.visit(visit, clean);
    if (ended)
      assert.deepEqual(ended.error ? failed(ended.error) : { files: clean.files, warnings: ended.warnings }, clean);
  };
  const changedSince = ({ documents }) =>
    files.map(([path]) => path).filter((path) => sources.documents.get(path) !== documents.get(path));

  for (const step of [{ edits: [], way: 'anew', intrusions: [] }, ...steps]) {
    for (const edit of step.edits) sources.apply(edit);
    if (step.way !== 'again') {
      const isEdited = (step.variant ?? step.tweaks) != null;
      await restart(isEdited ? { variant: step.variant ?? brocfile.variant, tweaks: step.tweaks ?? [] } : brocfile);
      if (isEdited) tally.reconfigured++;
    }
    if (step.way === 'checkout') output.remove();
    const isKnown = lastGood?.brocfile === brocfile && changedSince(lastGood).length === 0;
    const clean = isKnown ? lastGood.clean : await outcomeOf(project.build(graph()));
    await (server || step.way === 'serve' ? compareServed : compareBuilt)(step, clean);
    tally.steps++;
    if (clean.files) {
      tally.built++;
      lastGood = { clean, brocfile, documents: new Map(sources.documents) };
    } else if (lastGood) {
      // As a writer would, undo what broke the build, or most later steps would only compare errors.
      for (const path of changedSince(lastGood)) sources.set(path, lastGood.documents.get(path));
      if (brocfile !== lastGood.brocfile) await restart(lastGood.brocfile);
    } else return;
  }
}

/**
 * Checks the law on random histories of a scenario, for at least `steps` builds. Resolves to how many were compared,
 * how many of them succeeded and how many followed a change of the graph; to the numbers of foreign files, of pages that
 * were asked of a server, of those that it sent before its build went on, and of builds that it left unfinished; and to
 * how many files workers did, and how many of them with closures. Workers find the scenario by its `name`.
 */
export async function checkLaw(scenario, { steps, seed, shrink = true, name }) {
  const tally = Object.fromEntries(COUNTS.map((count) => [count, 0]));
  const property = fc.asyncProperty(histories(scenario), (history) =>
    replay(scenario, history, tally, name).finally(cleanUp),
  );
  for (let round = 0; tally.steps < steps; round++) {
    const options = { seed: seed + round, numRuns: 2, unbiased: true };
    await fc.assert(property, { ...options, endOnFailure: true }).catch(async (error) => {
      // Only the search for a shorter history has a time limit, which a slow machine would otherwise reach with a good one.
      const shrunk = shrink && (await fc.check(property, { ...options, interruptAfterTimeLimit: 120_000 }));
      throw shrunk?.errorInstance ? new Error(fc.defaultReportMessage(shrunk), { cause: shrunk.errorInstance }) : error;
    });
  }
  assert.ok(
    tally.built * 2 > tally.steps,
    `Only ${tally.built} of ${tally.steps} builds succeeded, so little was compared.`,
  );
  return tally;
}
