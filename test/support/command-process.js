/** Runs one command after another for shared-process.js, each as if the process had been started for it. */
import { main } from '../../build/lib/cli/main.js';

const environment = { ...process.env };
let printed;

for (const name of ['stdout', 'stderr']) {
  process[name].write = (text, ...rest) => {
    printed[name] += text;
    rest.find((each) => typeof each === 'function')?.();
    return true;
  };
}

process.on('message', async ({ args, cwd }) => {
  for (const name in process.env) if (!(name in environment)) delete process.env[name];
  Object.assign(process.env, environment);
  process.chdir(cwd);
  printed = { stdout: '', stderr: '' };
  const code = await main(args);
  process.send({ code, ...printed });
});
