module.exports = {
  timeout: 60_000,
  require: 'test/support/hooks.js',
  'node-option': require('./test/support/v8-flags.cjs').map((flag) => flag.slice('--'.length)),
};
