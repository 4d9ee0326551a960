import { executable, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ daemon: false });

test.each([
  [{}, /Chosen by +default/, /Draws with +RENDER alone, because the X server shares no GPU/],
  [{ RENDERER: 'egl' }, /Chosen by +RENDERER/, /Draws with +OpenGL ES on llvmpipe/],
])('-check -frames with %j says what draws and why, and reads each path back', async (env, why, what) => {
  const report = String(await desktop.runX([executable, '-check', '-frames'], { env }).output());
  for (const row of [
    why,
    what,
    /shm XRGB +right/,
    /shm ABGR +right/,
    /dma-buf NV12 +not tried: no GPU buffers/,
  ])
    expect(report).toMatch(row);
  expect(report).toMatch(/Fullscreen, shm +right; \d+ a second at 60 Hz; of \d+, 0 synchronized/);
});

test('-frames alone is refused', async () => {
  const program = desktop.runX([executable, '-frames']);
  expect([await program.finished(), program.stderr]).toEqual([2, expect.stringMatching(/goes with -check/)]);
});
