// Tests run much code briefly. By default V8 spends a third of their processor time on optimising what is nearly done
// with, WebAssembly too, and on collecting a small young generation. Only V8 11, of Node 20, needs the last two.
module.exports = [
  '--liftoff-only',
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
  ...(process.versions.v8.startsWith('11.')
    ? ['--interrupt-budget=250000', '--max-inlined-bytecode-size-cumulative=100']
    : []),
];
