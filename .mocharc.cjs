module.exports = {
  // This is only there to end a test that hangs, so it is ample for the slowest test on a slow and busy machine.
  timeout: 300_000,
  require: 'test/support/hooks.js',
  'node-option': require('./test/support/v8-flags.cjs').map((flag) => flag.slice('--'.length)),
};
