import { readdirSync } from 'node:fs';
import { checkLaw } from './check.js';

/** LAW_STEPS builds are compared for each scenario, in histories made from LAW_SEED. */
const steps = Number(process.env.LAW_STEPS ?? 120);
const seed = Number(process.env.LAW_SEED ?? 1);

/** Every second scenario, from the one at `first`. Test files run side by side, and one with all would end long after the rest. */
export function testScenarios(first) {
  const names = readdirSync(new URL('scenarios', import.meta.url)).sort();
  for (const name of names.filter((_, at) => at % 2 === first)) {
    it(`law: ${name.replace('.js', '')}`, async () => {
      const { default: scenario } = await import(`./scenarios/${name}`);
      const shrink = process.env.LAW_SHRINK !== 'no';
      await checkLaw(scenario, { steps, seed, shrink, name: name.replace('.js', '') });
    }).timeout(0);
  }
}
