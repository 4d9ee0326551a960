import { join } from 'node:path';
import { useDesktop } from '#test/harness/index';
import { openMenuAndResize, scenarioDesktops } from './menu-scenario';

describe.each(scenarioDesktops)('under %s', (name, options) => {
  const desktop = useDesktop({ width: 1024, height: 768, ...options });

  test.each(['gtk3', 'gtk4', 'qt6'])(
    '%s opens a window and a menu, takes a click in it, and resizes',
    async (toolkit) => {
      const program = desktop.runWayland(['/usr/bin/python3', join(__dirname, 'menu-program.py'), toolkit]);
      await openMenuAndResize(desktop, `${toolkit}-${name}`, name === 'i3');
      expect(program.running).toBe(true);
    },
  );
});
