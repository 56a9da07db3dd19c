// Tests run much code briefly. By default V8 spends a third of their processor time on optimising what is nearly done
// with, and on collecting a small young generation. Only V8 11, of Node 20, has the last flag.
module.exports = [
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
  ...(process.versions.v8.startsWith('11.') ? ['--interrupt-budget=1500000'] : []),
];
