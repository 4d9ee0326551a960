import { useDesktop } from '#test/harness/index';
import { rendererOf, swapRenderer } from '../support';
import { testDmabufPixels, testDmabufProtocol, testYuv } from './dmabuf';
import { testFences } from './fences';
import { testLeases } from './leases';
import { testPresent } from './present';
import { testSwap } from './swap';

const desktop = useDesktop({
  server: 'drm',
  windowManager: 'openbox',
  daemon: {
    args: ['-xrm', '12to11.additionalModifiersOfScreen0: drm_format_mod_linear , I915_FORMAT_MOD_X_TILED'],
    // The only driver that imports dma-bufs without a GPU.
    env: { MESA_LOADER_DRIVER_OVERRIDE: 'kms_swrast', MESA_SHADER_CACHE_DISABLE: 'true' },
  },
});

/** Starting a daemon takes long here, and swapping its renderer does not. */
function under(name: string, ...suites: ((desktop) => void)[]) {
  describe(name, () => {
    beforeEach(async () => {
      if ((await rendererOf(desktop)) === name) return;
      await swapRenderer(desktop, name);
      await desktop.daemon.resetBaseline();
    });
    for (const suite of suites) suite(desktop);
  });
}

under('picture', testDmabufProtocol, testDmabufPixels, testPresent, testFences, testLeases);
under('egl', testDmabufPixels, testYuv, testSwap);
