// `npm test [-- JEST ARGUMENTS]`. A failed check counts as one failed test.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root, run } from './project.mjs';

const jestArguments = process.argv.slice(2);
const checks = [['tsc'], ['eslint', '--max-warnings=0'], ['prettier', '--check', '--log-level=warn', '.']];
const resultsFile = `node_modules/.cache/12to11/results-${process.pid}.json`;

function runTool([tool, ...args]) {
  console.error(`Running ${tool}`);
  return run([join(root, 'node_modules/.bin', tool), ...args]);
}

function finish(passed, failed) {
  console.log(`${passed} passed, ${failed} failed`);
  process.exit(failed > 0 ? 1 : 0);
}

if (!run([process.execPath, 'scripts/prepare.mjs', 'test', 'wlcs'])) finish(0, 1);
const failedChecks = jestArguments.length > 0 ? [] : checks.filter((check) => !runTool(check));
const succeeded = runTool(['jest', '--json', `--outputFile=${resultsFile}`, ...jestArguments]);
const { numPassedTests = 0, numFailedTests = 0, numRuntimeErrorTestSuites = 0 } = readJson(resultsFile) ?? {};
rmSync(join(root, resultsFile), { force: true });
for (const [tool] of failedChecks) console.error(`${tool} failed; its report is above`);
const failedTests = Math.max(numFailedTests + numRuntimeErrorTestSuites, succeeded ? 0 : 1);
finish(numPassedTests, failedTests + failedChecks.length);
