import { join } from 'node:path';
import { confinedOn } from '#test/desktop/sandbox';
import { useDesktop } from '#test/harness/index';
import { openMenuAndResize, scenarioDesktops } from './menu-scenario';

describe.each(scenarioDesktops)('under %s', (name, options) => {
  const desktop = useDesktop({ width: 1024, height: 768, ...options });

  test.each(['gtk3', 'gtk4', 'qt6'])(
    '%s opens a window and a menu, takes a click in it, and resizes',
    async (toolkit) => {
      // A confined program has the stricter rules, so two of the desktops try those.
      const program = (name === 'openbox' ? desktop : confinedOn(desktop)).runWayland([
        '/usr/bin/python3',
        join(__dirname, 'menu-program.py'),
        toolkit,
      ]);
      await openMenuAndResize(desktop, `${toolkit}-${name}`, name === 'i3');
      expect(program.running).toBe(true);
    },
  );
});
