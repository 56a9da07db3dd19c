#!/usr/bin/env node
import { faultOfNode } from './node-version.js';

// A reader such as `head` may close the pipe early. The build goes on without printing.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

// Stays in force if something ends the process before the command is done.
process.exitCode = 1;

async function run(): Promise<number> {
  const fault = faultOfNode(process.versions.node);
  if (fault === undefined) return (await import('./main.js')).main(process.argv.slice(2));
  console.error(`error  ${fault}`);
  return 1;
}

run().then((code) => {
  process.exitCode = code;
  // A timer or socket that a Brocfile left open must not keep the finished command alive.
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
});
