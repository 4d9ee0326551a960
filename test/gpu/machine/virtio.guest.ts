import { swapRenderer } from '../support';
import { testDmabufPixels, testDmabufProtocol, testRealClient, testYuv } from './dmabuf';
import { useDrmDesktop } from './drm';
import { testFences, testTimelines } from './fences';
import { testLeases } from './leases';
import { testModifiers } from './modifiers';
import { testPresent } from './present';
import { testSwap } from './swap';

describe('a stock server without vertical blanks', () => {
  const desktop = useDrmDesktop();
  const suites = [testDmabufProtocol, testDmabufPixels, testYuv, testRealClient, testPresent];
  for (const suite of [...suites, testFences, testTimelines, testLeases]) suite(desktop);
});

describe('a server with modifiers', () => {
  const desktop = useDrmDesktop({
    modifiers: true,
    daemon: {
      args: ['-xrm', '12to11.additionalModifiersOfScreen0: I915_FORMAT_MOD_X_TILED'],
      // On X's own platform, which `egl` uses, EGL does not choose the one software driver that imports dma-bufs.
      env: { MESA_LOADER_DRIVER_OVERRIDE: 'kms_swrast', MESA_SHADER_CACHE_DISABLE: 'true' },
    },
  });
  /** Starting a daemon takes long here, and swapping its renderer does not. */
  const under = (name: string, ...suites: ((desktop) => void)[]) =>
    describe(name, () => {
      beforeAll(async () => {
        await swapRenderer(desktop, name);
        await desktop.daemon.resetBaseline();
      });
      for (const suite of suites) suite(desktop);
    });
  under('egl', testDmabufPixels, testSwap);
  under('picture', testModifiers);
});
