import { availableParallelism } from 'node:os';

export default {
  roots: ['protocols', 'scripts', 'services', 'shared', 'test'],
  testMatch: ['**/*.test.ts'],
  // xdg-basedir is an ES module.
  transform: { '\\.ts$|/xdg-basedir/index\\.js$': '<rootDir>/test/jest/transformer.cjs' },
  transformIgnorePatterns: [],
  testEnvironment: '<rootDir>/test/jest/environment.cjs',
  setupFilesAfterEnv: ['<rootDir>/test/jest/setup.ts'],
  // Looking up a global is slow in jest's sandbox, which shows in loops over pixels.
  sandboxInjectedGlobals: ['Math'],
  maxWorkers: Math.min(availableParallelism(), 4),
  // Well beyond the deadline of `until`, whose failure says more.
  testTimeout: 120_000,
};
