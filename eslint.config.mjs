import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { smallImportCycles } from './scripts/import-cycles.mjs';

const services = readdirSync(new URL('services', import.meta.url));
const tests = ['test/**', 'bench/**', '**/*.test.ts', '**/*.fixture.ts'];

const forbidImports = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  globalIgnores(['build/', 'dist/', 'protocols/generated/', 'release/', 'test/artifacts/']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  ...services.map((service) =>
    forbidImports(
      [`services/${service}/**`],
      `^(\\.\\./)+(services/|(${services.filter((other) => other !== service).join('|')})/)`,
      'Services talk through the channels in shared/messages, and never import each other.',
    ),
  ),
  forbidImports(['shared/**', 'protocols/**'], '^(\\.\\./)+services/', 'Shared code imports no service.'),
  {
    files: ['services/**/*.ts', 'shared/**/*.ts'],
    plugins: { local: { rules: { 'small-import-cycles': smallImportCycles } } },
    rules: { 'local/small-import-cycles': ['error', 4] },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: tests,
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
);
