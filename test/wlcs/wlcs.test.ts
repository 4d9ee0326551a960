import { once } from 'node:events';
import { join } from 'node:path';
import { executable, Program } from '#test/harness/index';

// A part of each group whose result doesn't depend on the adapter's fixed waits, so it holds on a busy machine.
test.each([
  ['BadBufferTest.*:FrameSubmission.*:WlOutputTest.*:XdgOutputV1Test.*', 6],
  ['XdgSurfaceStableTest.*:XdgSurfaceV6Test.*', 8],
  ['XdgToplevelStableConfigurationTest.window_can_*itself', 4],
  ['PrimarySelection.*', 5],
  ['Anchor/XdgPopupPositionerTest.xdg_shell_stable_*', 6],
])('WLCS passes %s', async (filter, least) => {
  const env = { WLCS_DISPLAY: String(1000 + (process.pid % 8000)) };
  const program = new Program([join(__dirname, 'run'), executable, filter], { env });
  // Each test has a time limit of its own, and jest has one for all.
  await once(program.child, 'close');
  const lines = String(program.stdout).trim().split('\n');
  expect(lines.filter((line) => !line.startsWith('pass '))).toEqual([
    `${lines.length - 1} passed, 0 failed, 0 skipped`,
  ]);
  expect(lines.length - 1).toBeGreaterThanOrEqual(least);
});
