import { readdirSync } from 'node:fs';
import { checkLaw } from './check.js';

/** LAW_STEPS builds are compared for each scenario, in histories made from LAW_SEED. */
const steps = Number(process.env.LAW_STEPS ?? 120);
const seed = Number(process.env.LAW_SEED ?? 1);

describe('an incremental build equals a clean build', () => {
  for (const name of readdirSync(new URL('scenarios', import.meta.url)).sort()) {
    it(`law: ${name.replace('.js', '')}`, async () => {
      const { default: scenario } = await import(`./scenarios/${name}`);
      await checkLaw(scenario, { steps, seed, shrink: process.env.LAW_SHRINK !== 'no' });
    }).timeout(0);
  }
});
